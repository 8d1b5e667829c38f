import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hasChromium, launchChromium } from '../chromium.ts';
import { bundled } from '../cli/workspace.ts';
import { frontOf, MACHINE_TALK, showsIn, startConsole } from '../console.ts';
import { send, serve } from '../stack/http.ts';
import { SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { until } from '../stack/user.ts';
import { stackFixture } from './fixture.ts';

const GRID = '<i>north & "co"';
const UNIT = '<img src=x onerror=alert(1)>';
const GRID_PATH = `/grids/${encodeURIComponent(GRID)}`;
const QUERY = `?${new URLSearchParams({ grid: GRID })}`;

const { stack, user } = await stackFixture();
const { workspace } = bundled();
const front = await frontOf(stack.url);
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
  const started = await startConsole(workspace(), front.url, {
    AWS_ACCESS_KEY_ID: 'desk',
    AWS_SECRET_ACCESS_KEY: 'secret',
  });
  url = started.url;
  return started.stop;
});

const ask = (method, path, headers, body = '{}') =>
  send(Number(url.port), { method, path: path + QUERY, headers, body: Buffer.from(method === 'GET' ? '' : body) });
const runCount = async () => (await user.ok('GET', `${GRID_PATH}/runs`)).runs.length;

test('it answers its own page, with signed calls', async () => {
  for (const host of [url.host, `localhost:${url.port}`])
    expect((await ask('GET', '/live', { host })).status).toBe(200);
  expect(new Set(front.requests.map(({ headers }) => /Credential=(\w+)/.exec(headers.authorization)?.[1]))).toEqual(
    new Set(['desk']),
  );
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
  const before = front.requests.length;
  expect([(await ask(method, path, headers())).status, front.requests.length]).toEqual([403, before]);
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
  const shows = (id, text) => showsIn(page, id, text);
  const report = async (name, until = '') => {
    await page.fill('[name=name]', name);
    await page.fill('[name=until]', until);
    await page.getByRole('button', { name: 'Report outage' }).click();
  };
  const outages = async () => (await user.ok('GET', `${GRID_PATH}/outages`)).outages;

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 360, height: 800 }, timezoneId: 'Asia/Tokyo' });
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
    await report('bass');
    await shows('said', 'did you mean "base"');
    await report('base', '2030-01-15T00:30');
    await shows('said', '"until" (2030-01-15 00:30) must come after "from" (2030-01-15 01:1');
    await page.fill('[name=reason]', '<b>leak</b>');
    await report(UNIT, '2030-01-15T12:00');
    await shows('changes', /peaker\s*now on/);
    await shows('outages', '<b>leak</b>');
    expect(await outages()).toMatchObject([{ generators: [UNIT], until: '2030-01-15T11:00:00.000Z' }]);
    expect(await page.locator('img, b, h1 i').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test('an outage that sheds load shows its whole cost, its unit as out, and the time of the worst shedding', async () => {
    await report('base');
    // Only the peaker's 90 MW are left, so 180 MWh are shed, and it gives the other 660 MWh at $40.
    await shows('changes', `went from $12,600.00 to $${(180 * 1000 + 660 * 40).toLocaleString('en-US')}.00`);
    await shows('history', '+$193,800.00');
    await shows('overview', /the most is 60 MW( in all)?, at 2030-01-15 04:00/);
    await shows('plan', /baseoutoutout/);
    expect(await page.innerText('main')).not.toMatch(MACHINE_TALK);
  });

  test('a call that hangs frees the form, and the outage that is then sent again is stored once', async () => {
    front.hangs = ({ method }) => method === 'POST';
    await report('l1');
    await shows('said', 'sending');
    await shows('said', 'no answer yet');
    await report('l1');
    front.hangs = () => false;
    await shows('said', 'reported before');
    await until('the plan', async () => (await user.ok('GET', GRID_PATH)).stale === false);
    expect((await outages()).map(({ generators, lines }) => [...generators, ...lines])).toEqual([
      [UNIT],
      ['base'],
      ['l1'],
    ]);
  });

  test('Clear asks first, by name, and an outage that has ended is not in force', async () => {
    const [, base, line] = await outages();
    await user.ok('PATCH', `${GRID_PATH}/outages/${line.outageId}`, {
      from: '2030-01-15T00:01Z',
      until: '2030-01-15T00:05Z',
    });
    await shows('outages', /l1 outended/);
    await shows('overview', /Outages2in force/);
    const questions = [];
    page.on('dialog', (dialog) => (questions.push(dialog.message()) === 1 ? dialog.dismiss() : dialog.accept()));
    const clear = () => page.getByRole('button', { name: 'Clear' }).first().click();
    await clear();
    expect([questions, (await outages()).length]).toEqual([
      [expect.stringContaining(`Clear the outage of ${UNIT}`)],
      3,
    ]);

    for (const { outageId } of [base, line])
      await user.ended((await user.ok('DELETE', `${GRID_PATH}/outages/${outageId}`)).runId);
    await user.ok('PATCH', `${GRID_PATH}/options`, { mode: 'async', slowHalfSeconds: 0.3, gap: 0 });
    await clear();
    await shows('said', `Cleared the outage of ${UNIT}`);
    await shows('outages', 'Nothing is out');
  });

  test('a running solve shows its regions and its convergence, and can be ended', async () => {
    await shows('run', /Convergence.*west.*centre.*east/s);
    await page.getByRole('button', { name: 'End on the best' }).click();
    await shows('history', /(ended by hand|converged \(.+?\)), the current plan.*converged.*converged/s);
    const report = await fetch(new URL(await page.locator('#history a').first().getAttribute('href'), url));
    expect(await report.text()).toContain('Starts and stops');
  });

  test('it says when the plan is stale, and when it is itself not live', async () => {
    await user.ok('PUT', `${GRID_PATH}/forecast`, { Buses: { b1: { 'Load (MW)': 5 } } });
    await shows('overview', /Stale: .*forecast/);
    front.state = 'down';
    await shows('contact', /Not live.* is from 2030-01-15 01:/);
    expect(await page.innerText('main')).not.toMatch(MACHINE_TALK);
    front.state = 'up';
    await page.locator('#contact').waitFor({ state: 'hidden' });
  });

  test('a grid that is gone leads on to the others', async () => {
    await user.upload('other', smallCase());
    await user.ok('DELETE', GRID_PATH);
    await shows('heading', `There is no grid “${GRID}”`);
    expect(await page.locator('#outage').isVisible()).toBe(false);
    await page.getByRole('link', { name: 'other' }).click();
    await shows('overview', 'None yet');
    expect(complaints).toEqual([]);
  });
});
