import { execFile, spawn } from 'node:child_process';
import { createHash, createHmac } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { ApiClient } from '../../cli/remote/client.ts';
import { solveRemote } from '../../cli/remote/solve.ts';
import { bundleCommand } from '../../scripts/bundle.ts';
import { readCase } from '../../shared/formats/read-case.ts';
import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../shared/grid/partition.ts';
import { verifyResult } from '../../shared/results/verify.ts';
import { fileOf } from '../shared/formats/samples.ts';
import { calm, cold } from '../shared/scenarios/samples.ts';
import { type HttpRequest, jsonResponse, send, serve } from '../stack/http.ts';
import { SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { User } from '../stack/user.ts';
import { scratchFolder } from './fixture.ts';

const KEYS = { AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'secret', AWS_EC2_METADATA_DISABLED: 'true' };
Object.assign(process.env, KEYS);

const folder = await scratchFolder();
const server = spawn('npm', ['run', '--silent', 'stack', '--', '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
afterAll(() => server.kill());
const [[ready]] = await Promise.all([once(createInterface(server.stdout), 'line'), bundleCommand(folder)]);
const url = /^listening on (http:\/\/127\.0\.0\.1:\d+)$/.exec(ready)[1];

/** Signature Version 4, worked out from its definition. */
function expectedSignature({ method, path, headers, body }: HttpRequest) {
  const sha256 = (data) => createHash('sha256').update(data).digest('hex');
  const [, scope, names] = /Credential=test\/(.+?), SignedHeaders=(.+?),/.exec(headers.authorization);
  const { pathname, searchParams } = new URL(path, url);
  searchParams.sort();
  const lines = names.split(';').map((name) => `${name}:${headers[name]}\n`);
  const canonical = [method, pathname, searchParams, lines.join(''), names, sha256(body)].join('\n');
  const toSign = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope, sha256(canonical)].join('\n');
  const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
  return [...scope.split('/'), toSign].reduce(hmac, 'AWS4secret').toString('hex');
}

test('solve --endpoint signs its requests, outlasts throttling, writes the result and leaves nothing', async () => {
  const requests: HttpRequest[] = [];
  const front = await serve(async (request) =>
    requests.push(request) % 4 === 0
      ? jsonResponse(429, { message: 'Too Many Requests' })
      : send(Number(new URL(url).port), request),
  );
  writeFileSync(join(folder, 'case.json'), JSON.stringify(smallCase()));
  writeFileSync(join(folder, 'regions.json'), JSON.stringify(SMALL_REGIONS));
  const tieline = (line) =>
    promisify(execFile)('node', ['tieline.js', ...line.split(' ')], {
      cwd: folder,
      env: { PATH: process.env.PATH, ...KEYS },
    });
  await tieline('solve case.json --mode central --out warm.json');
  const options = `--regions regions.json --outage middle --warm-start warm.json --endpoint ${front.url}`;
  await tieline(`solve case.json ${options} --out result.json`).finally(front.close);

  await tieline('verify case.json result.json');
  const { Summary } = JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'));
  expect(Summary.regions.map(({ name }) => name)).toEqual(Object.keys(SMALL_REGIONS));
  expect(Summary.cost / (7000 + 140 * 40)).toBeCloseTo(1, 2);
  for (const request of requests) {
    expect(request.headers.authorization).toMatch(`/execute-api/aws4_request`);
    expect(request.headers.authorization).toMatch(`Signature=${expectedSignature(request)}`);
  }
  expect(requests[0].path).toMatch(/schedule=off/);
  const user = new User(url);
  expect(await user.ok('GET', '/grids')).toEqual({ grids: [] });
  expect((await user.call('GET', requests.at(-1).path.split('?')[0])).status).toBe(404);
});

const grid = await readCase({ name: 'small', bytes: Buffer.from(JSON.stringify(smallCase())) });
const api = await ApiClient.connect(url);
const request = { grid, partition: partitionGrid(grid, 2), settings: DEFAULT_SETTINGS, outages: [] };

test('an interrupted run settles on a schedule', async () => {
  const interrupt = new AbortController();
  const { text } = await solveRemote(
    api,
    { ...request, settings: { ...DEFAULT_SETTINGS, slowHalfSeconds: 0.3 } },
    { signal: interrupt.signal, onProgress: () => interrupt.abort() },
  );
  expect(JSON.parse(text).Summary.status).toBe('time-limit');
});

test("the paper's own algorithm runs through the pipeline", async () => {
  const settings = { ...DEFAULT_SETTINGS, method: 'paper', maxIterations: 6 };
  const { text } = await solveRemote(api, { ...request, settings });
  const { Summary, Trace } = JSON.parse(text);
  expect(Summary.paper.iterations).toBeLessThanOrEqual(6);
  expect(Trace.iterations[0].map(([stage]) => stage)).toEqual(
    expect.arrayContaining(['convex', 'non-convex', 'dispatch']),
  );
  expect(Summary.lowerBound).toBeLessThanOrEqual(Summary.cost);
});

test('scenarios go to the stack, and come back by name', async () => {
  const both = await readCase(fileOf([calm(), cold()]));
  const { text } = await solveRemote(api, {
    ...request,
    grid: both,
    partition: partitionGrid(both, 2),
    settings: { ...DEFAULT_SETTINGS, searchGap: 0.5 },
  });
  expect(verifyResult(both, fileOf(text))).toMatchObject({ valid: true, cost: expect.closeTo(3300, 0) });
});

test('bad input is the API’s own message, and leaves no grid', async () => {
  const refused = solveRemote(api, { ...request, outages: ['bass'] });
  await expect(refused).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining('"base"') });
  expect(await new User(url).ok('GET', '/grids')).toEqual({ grids: [] });
  await expect(ApiClient.connect('127.0.0.1')).rejects.toMatchObject({ name: 'InputError' });
});

test('the stack stops cleanly on SIGTERM', async () => {
  server.kill('SIGTERM');
  expect(await once(server, 'close')).toEqual([0, null]);
  await expect(fetch(url)).rejects.toThrow();
});
