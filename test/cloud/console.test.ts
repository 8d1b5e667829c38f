import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hasChromium, launchChromium } from '../chromium.ts';
import { bundled } from '../cli/workspace.ts';
import { send, serve } from '../stack/http.ts';
import { SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { stackFixture } from './fixture.ts';

const GRID = '<i>north & "co"';
const UNIT = '<img src=x onerror=alert(1)>';
const GRID_PATH = `/grids/${encodeURIComponent(GRID)}`;
const QUERY = `?${new URLSearchParams({ grid: GRID })}`;

const { stack, user } = await stackFixture();
const { workspace } = bundled();
const signatures = [];
let isDown = false;
const front = await serve(async (request) => {
  signatures.push(request.headers.authorization);
  if (isDown) throw new Error('down');
  return send(Number(new URL(stack.url).port), request);
});
afterAll(() => front.close());

let url: URL;
beforeAll(async () => {
  stack.setClock(Date.parse('2030-01-15T00:10Z'));
  const { middle, ...others } = smallCase().Generators;
  await user.upload(
    encodeURIComponent(GRID),
    { ...smallCase(), Generators: { ...others, [UNIT]: middle } },
    SMALL_REGIONS,
  );
  await user.ok('PUT', `${GRID_PATH}/options`, { horizon: 8, mode: 'central' });
  const env = { AWS_ACCESS_KEY_ID: 'desk', AWS_SECRET_ACCESS_KEY: 'secret', TZ: 'Europe/Berlin' };
  const server = workspace().start(`console --endpoint ${front.url} --port 0`, env);
  const [line] = await once(createInterface(server.stdout), 'line');
  url = new URL(/^listening on (http:\/\/127\.0\.0\.1:\d+)$/.exec(line)[1]);
  return () => server.kill();
});

const ask = (method, path, headers, body = '{}') =>
  send(Number(url.port), { method, path: path + QUERY, headers, body: Buffer.from(method === 'GET' ? '' : body) });
const runCount = async () => (await user.ok('GET', `${GRID_PATH}/runs`)).runs.length;

test('it answers its own page, with signed calls', async () => {
  for (const host of [url.host, `localhost:${url.port}`])
    expect((await ask('GET', '/live', { host })).status).toBe(200);
  expect(new Set(signatures.map((header) => /Credential=(\w+)/.exec(header)?.[1]))).toEqual(new Set(['desk']));
  expect((await ask('GET', '/', {})).headers['content-security-policy']).toContain("frame-ancestors 'none'");
});

test.each([
  ['GET', '/live', () => ({ host: `other.test:${url.port}` })],
  ['GET', '/live', () => ({ origin: 'http://other.test' })],
  ['GET', '/live', () => ({ 'sec-fetch-site': 'same-site' })],
  ['POST', '/plan', () => ({})],
  ['POST', '/plan', () => ({ origin: 'null' })],
  ['POST', '/plan', () => ({ origin: 'http://127.0.0.1:1' })],
  ['POST', '/plan', () => ({ host: 'other.test', origin: 'http://other.test' })],
])('it refuses %s %s from elsewhere (%#), and calls nothing', async (method, path, headers) => {
  const before = signatures.length;
  expect([(await ask(method, path, headers())).status, signatures.length]).toEqual([403, before]);
});

test('a damaged form, and a port that is taken, are refused in words', async () => {
  const { status, body } = await ask('POST', '/outage', { origin: url.origin }, '[');
  expect([status, String(body)]).toEqual([400, "this is not one of the console's forms"]);
  const second = await workspace().tieline(`console --endpoint ${stack.url} --port ${url.port}`, { env: {} });
  expect(second).toMatchObject({ status: 2, stderr: expect.stringContaining('is in use') });
});

describe.skipIf(!hasChromium)('in Chromium', () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let page: Awaited<ReturnType<typeof browser.newPage>>;
  const complaints = [];
  const shows = (id, text) => page.locator(`#${id}`, { hasText: text }).waitFor({ timeout: 60_000 });

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 360, height: 800 } });
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(url.href);
    return () => browser.close();
  });

  test('a page on another port cannot make it plan', async () => {
    const other = await serve(async () => ({
      status: 200,
      headers: { 'content-type': 'text/html' },
      body: Buffer.from('.'),
    }));
    const visitor = await browser.newPage();
    await visitor.goto(other.url);
    await visitor.evaluate(
      (target) => fetch(target, { method: 'POST', mode: 'no-cors' }).catch(() => {}),
      `${url}plan${QUERY}`,
    );
    await visitor.close();
    other.close();
    expect(await runCount()).toBe(0);
  });

  test('it plans, and shows the plan against the clock', async () => {
    await shows('overview', 'None yet');
    await page.getByRole('button', { name: 'Plan now' }).click();
    await shows('overview', '✓ Current');
    expect(await page.textContent('h1')).toBe(GRID);
    expect(await page.textContent('#overview')).toContain(`03:00${UNIT} starts`);
    expect(await page.locator('#plan svg').count()).toBe(2);
  });

  test('an outage is reported in local time, shows what changed, and is cleared', async () => {
    await page.fill('[name=name]', 'bass');
    await page.getByRole('button', { name: 'Report outage' }).click();
    await shows('said', 'did you mean "base"');
    await page.fill('[name=name]', UNIT);
    await page.fill('[name=until]', '2030-01-15T12:00');
    await page.fill('[name=reason]', '<b>leak</b>');
    await page.getByRole('button', { name: 'Report outage' }).click();
    await shows('changes', /peaker\s*now on/);
    await shows('outages', '<b>leak</b>');
    expect((await user.ok('GET', `${GRID_PATH}/outages`)).outages).toMatchObject([
      { generators: [UNIT], until: '2030-01-15T11:00:00.000Z' },
    ]);
    expect(await page.locator('img, b, h1 i').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);

    await user.ok('PATCH', `${GRID_PATH}/options`, { mode: 'async', slowHalfSeconds: 0.3, gap: 0 });
    await page.getByRole('button', { name: 'Clear' }).click();
    await shows('outages', 'Nothing is out');
  });

  test('a running solve shows its regions and its convergence, and can be ended', async () => {
    await shows('run', /Convergence.*west.*centre.*east/s);
    await page.getByRole('button', { name: 'End on the best' }).click();
    await shows('history', /(time-limit|converged), the current plan.*converged.*converged/s);
    const report = await fetch(new URL(await page.locator('#history a').first().getAttribute('href'), url));
    expect(await report.text()).toContain('Starts and stops');
  });

  test('it says when the plan is stale, and when it is itself not live', async () => {
    await user.ok('PUT', `${GRID_PATH}/forecast`, { Buses: { b1: { 'Load (MW)': 5 } } });
    await shows('overview', /Stale: .*forecast/);
    isDown = true;
    await shows('contact', 'Not live');
    isDown = false;
    await page.locator('#contact').waitFor({ state: 'hidden' });
    expect(complaints).toEqual([]);
  });
});
