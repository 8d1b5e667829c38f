import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { joinRun } from '../../cli/parties/join.ts';
import { SignedLine } from '../../cli/parties/signed-line.ts';
import { ApiClient } from '../../cli/remote/client.ts';
import { hasChromium, launchChromium } from '../chromium.ts';
import { bundled } from '../cli/workspace.ts';
import { frontOf, MACHINE_TALK, showsIn, startConsole } from '../console.ts';
import { PUBLISHED } from '../stack/faults.ts';
import { accountOf, COORDINATOR_ACCOUNT, partyTemplate, poolContext, signInAs, uploadPool } from '../stack/pool.ts';
import { LOOSE, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { poolFilesOf } from '../stack/small-pool.ts';
import { startCloud } from '../stack/stack.ts';
import { User } from '../stack/user.ts';
import { sharedTemplate } from './fixture.ts';

const START_MS = Date.UTC(2030, 0, 1);
const NAMES = Object.keys(SMALL_REGIONS);
const files = await poolFilesOf(smallCase(), SMALL_REGIONS);
const templatePath = await sharedTemplate('pool', poolContext(NAMES));

// The parties reach their coordinator through a front, which can cut them off.
const cloud = await startCloud();
const options = { containers: 2, environment: { REVIVE_AFTER_MS: '1000' } };
const hub = await cloud.deploy(templatePath, COORDINATOR_ACCOUNT, options);
const front = await frontOf(hub.url);
afterAll(() => Promise.all([cloud.stop(), front.close()]));
const stacks = [];
for (const party of NAMES.keys()) {
  const environment = { ...options.environment, COORDINATOR_ENDPOINT: front.url };
  stacks.push(await cloud.deploy(partyTemplate(templatePath, party), accountOf(party), { ...options, environment }));
}
const [coordinator, west, centre, east] = [hub, ...stacks].map(({ url }) => new User(url));
cloud.setClock(START_MS + 1000);
await uploadPool({ coordinator: hub, parties: stacks }, files, START_MS);
await coordinator.ok('PUT', '/grids/pool/options', { horizon: 4, ...LOOSE, alpha: 100, beta: 100 });

const { workspace } = bundled();
const planOf = (user) => user.ok('GET', '/grids/pool/plan');
const ended = async (started) => coordinator.ended((await started).runId, undefined, 300);

async function endedAtOnce() {
  const started = await coordinator.ok('POST', '/grids/pool/plan');
  await coordinator.ok('POST', `/runs/${started.runId}/settle`);
  return ended(started);
}

// The tests are one hour of one pool, and run in order.

test('a first run that is ended at once goes on until it has a schedule', async () => {
  expect(await endedAtOnce()).toMatchObject({
    status: expect.stringMatching(/time-limit|converged/),
    cost: expect.any(Number),
  });
});

test('a run that is ended at once with nothing changed keeps the schedule, on Lambda and on a laptop', async () => {
  const before = await Promise.all([coordinator, west, centre, east].map(planOf));
  await coordinator.ok('PATCH', '/grids/pool/options', { slowHalfSeconds: 3 });
  const { runId, ...run } = await endedAtOnce();
  expect(run).toMatchObject({ status: 'time-limit', stoppedBy: 'interrupt', cost: before[0].Summary.cost });
  const after = await Promise.all([coordinator, west, centre, east].map(planOf));
  const kept = ({ Summary: { cost }, 'Tie flow (MW)': flowMw }) => ({
    runId,
    stale: false,
    Summary: { cost },
    'Tie flow (MW)': flowMw,
  });
  expect(after).toMatchObject(before.map(kept));
  expect(after[1]).toMatchObject({ 'Is on': before[1]['Is on'], changes: { sharedStepsCost: 0, movedMwh: 0 } });
  expect((await west.call('GET', `/runs/${runId}/report`)).text).toMatch(/keeps that schedule.*<h2>Ties/s);

  signInAs(cloud.gateway, 'east');
  cloud.gateway.interceptor = async ({ call, proceed }) =>
    call.input?.TopicArn?.endsWith('east') ? PUBLISHED : proceed();
  const plans = [];
  const line = new SignedLine(await ApiClient.connect(hub.url), 'east');
  const deliver = async ({ plan }) => plans.push(plan);
  const joined = joinRun(async () => line, files.parties[2].bytes, { previous: after[3], deliver });
  const again = await endedAtOnce();
  await joined;
  expect(plans).toMatchObject([{ runId: again.runId, 'Tie flow (MW)': before[3]['Tie flow (MW)'] }]);
  cloud.gateway.interceptor = ({ proceed }) => proceed();
  await coordinator.ok('PATCH', '/grids/pool/options', { slowHalfSeconds: 0 });
});

describe.skipIf(!hasChromium)('in Chromium', () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let hubPage: Awaited<ReturnType<typeof browser.newPage>>;
  let page: typeof hubPage;
  const complaints = [];
  const shows = (id, text) => showsIn(page, id, text);
  const report = async (name) => {
    await page.fill('[name=name]', name);
    await page.getByRole('button', { name: 'Report outage' }).click();
  };

  beforeAll(async () => {
    const env = { AWS_EC2_METADATA_DISABLED: 'true' };
    const consoles = await Promise.all([hub, stacks[1]].map(({ url }) => startConsole(workspace(), url, env)));
    browser = await launchChromium();
    const opened = consoles.map(async ({ url }) => {
      const one = await browser.newPage({ viewport: { width: 1280, height: 800 } });
      one.on('pageerror', (error) => complaints.push(error.message));
      await one.goto(url.href);
      return one;
    });
    [hubPage, page] = await Promise.all(opened);
    return () => Promise.all([browser.close(), ...consoles.map(({ stop }) => stop())]);
  });

  test("a party's page names it, shows its imports and a tie that is out, and sends a tie's outage to the coordinator", async () => {
    await shows('history', 'ended by hand, the current plan');
    expect(await page.textContent('h1')).toBe('centre party of the pool');
    await shows('plan', /Net import.*Load/s);
    await report('l2');
    await shows('said', '"l2" is a tie, whose outage is public; report it to the coordinator');

    await ended(coordinator.ok('POST', '/grids/pool/outages', { lines: ['l2'], reason: 'a private remark' }));
    await shows('outages', /l2 outin force2030-01-01 01:0\d until cleared/);
    expect(await page.textContent('#outages')).not.toContain('private');
    await shows('pool', /l2west b2 → centre b30\.0/);
    const heights = await page
      .locator('#pool .full tbody tr')
      .evaluateAll((rows) => rows.map((row) => row.clientHeight));
    expect([heights.length, Math.max(...heights) < 35]).toEqual([6, true]);
  });

  test("the report of a party's earlier plan has its ties, the page's clock, and says that it was replaced", async () => {
    await shows('history', /the current plan.*ended by hand/s);
    const href = await page.locator('#history a').last().getAttribute('href');
    const text = await (await fetch(new URL(href, page.url()))).text();
    expect(text).toMatch(/2030-01-01 01:00 to 05:00 Europe\/Berlin.*A newer plan has replaced it.*<h2>Ties/s);
  });

  test("the coordinator's cost says whom it leaves out", async () => {
    await east.ok('DELETE', '/grids/pool');
    expect(await ended(coordinator.ok('POST', '/grids/pool/plan'))).toMatchObject({
      status: 'degraded',
      held: ['east'],
    });
    await showsIn(hubPage, 'overview', /Cost without east.*2 of 3.*leave out party "east"/s);
    await showsIn(hubPage, 'history', /\$[\d,.]+ without east/);
    await showsIn(hubPage, 'pool', /eastabsent; the plan holds it/);
    expect(await hubPage.innerText('main')).not.toMatch(MACHINE_TALK);
    const { stdout } = await workspace().tieline(`plan show pool --endpoint ${hub.url}`, {
      env: { AWS_EC2_METADATA_DISABLED: 'true' },
    });
    expect(stdout).toMatch(/cost +\$[\d,.]+ without east.*l2 +west b2 → centre b3 +0\.0 MW/s);
  });

  test('a request beyond its allowance is shown as waiting its turn', async () => {
    cloud.gateway.interceptor = async ({ call, proceed }) => (call.operation === 'Publish' ? PUBLISHED : proceed());
    for (let times = 0; times < 4; times++) await centre.ok('POST', '/grids/pool/plan');
    await page.getByRole('button', { name: 'Plan now' }).click();
    await shows('said', 'A re-plan is queued');
    await shows('run-heading', 'Waiting its turn');
    await showsIn(hubPage, 'history', 'waiting its turn');
    const { runs } = await coordinator.ok('GET', '/grids/pool/runs');
    for (const { runId } of runs.filter(({ status }) => status === 'running'))
      await coordinator.ok('DELETE', `/runs/${runId}`);
    await hubPage.close();
  });

  test('with its coordinator out of reach, a party shows its own plan as stale, and still takes outages', async () => {
    await shows('overview', '✓ Current');
    front.state = 'down';
    await shows('overview', /Stale: The pool may have a newer plan: the coordinator cannot be reached/);
    await page.reload();
    await shows('plan', 'Supply against load');
    await report('middle');
    await shows('said', 'Reported middle. No re-plan could be asked for.');
    await shows('outages', /middle outin force.*l2 outin force/s);
    await shows('overview', 'It does not honour the outage of "middle"');
    expect(await page.innerText('main')).not.toMatch(MACHINE_TALK);
    expect(complaints).toEqual([]);
    await page.close();
  });
});

test('a coordinator that hangs holds up one call of a party, and not each', async () => {
  front.state = 'hung';
  expect(await planOf(west)).toMatchObject({ stale: true });
  const asked = () => front.requests.filter(({ path }) => path.startsWith('/parties/west/')).length;
  const before = asked();
  expect(await west.ok('GET', '/grids/pool')).toMatchObject({
    party: 'west',
    unreachable: expect.stringContaining('cannot be reached'),
  });
  expect(asked()).toBe(before);
  front.state = 'up';
});
