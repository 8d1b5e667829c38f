import { afterEach, expect, test } from 'vitest';
import { parseEndpoint, refuseUnsafeName } from '../../../cli/remote/address.ts';
import { ApiClient } from '../../../cli/remote/client.ts';
import { jsonResponse, serve } from '../../stack/http.ts';

const BUSY = jsonResponse(503, { message: 'Service Unavailable' });
const BROKEN = jsonResponse(500, { message: 'Internal Server Error' });
const FINE = jsonResponse(200, {});

let server: Awaited<ReturnType<typeof serve>>;
afterEach(() => server?.close());

/** A client of a server that gives these answers in turn, and then the last for ever. */
async function scripted(answers, patience = { throttledMs: 60_000, failingMs: 60_000, unknownMs: 0 }) {
  const requests = [];
  server = await serve(async (request) => answers[Math.min(requests.push(request), answers.length) - 1]);
  return { api: await ApiClient.connect(server.url, { patience }), requests };
}

test('a throttled POST is repeated under one idempotency key, and the next has its own', async () => {
  const { api, requests } = await scripted([BUSY, jsonResponse(429, {}), BUSY, FINE]);
  for (const _ of [1, 2]) await api.json('POST', '/grids/{grid}/plan', { names: { grid: 'north' } });
  const keys = requests.map(({ headers }) => headers['idempotency-key']);
  expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 0, 0, 0, 4]);
});

test('a failing service is waited for only once it has answered', async () => {
  const { api } = await scripted([BROKEN, FINE, BROKEN, FINE]);
  await expect(api.json('GET', '/grids')).rejects.toThrow('answered 500 to GET /grids: Internal Server Error');
  for (const _ of [1, 2]) expect(await api.json('GET', '/grids')).toEqual({});
});

test('patience with a busy service ends too', async () => {
  const { api } = await scripted([BUSY], { throttledMs: 100, failingMs: 0, unknownMs: 0 });
  await expect(api.json('GET', '/grids')).rejects.toThrow('answered 503');
});

test('names and queries are sent encoded and sorted, as they are signed', async () => {
  const { api, requests } = await scripted([FINE]);
  await api.json('GET', '/grids/{grid}/plan', {
    names: { grid: 'a/b?(ü) c' },
    query: { z: '1+1 *', a: 2, no: undefined },
  });
  expect(requests[0].path).toBe('/grids/a%2Fb%3F%28%C3%BC%29%20c/plan?a=2&z=1%2B1%20%2A');
  await expect(api.json('DELETE', '/grids/{grid}', { names: { grid: '..' } })).rejects.toThrow('cannot be a name');
  expect(requests).toHaveLength(1);
});

test.each(['north/outages', 'north?x', 'north#1', 'a%2Fb', 'a\\b'])('%s is not safe behind a gateway', (name) => {
  expect(() => refuseUnsafeName(name)).toThrow('not safe in a signed path');
});

test('only this machine may be called without TLS', () => {
  expect(() => parseEndpoint('http://tieline.invalid')).toThrow('https://');
});
