import { afterEach, expect, test } from 'vitest';
import { readCase } from '../../shared/formats/read-case.ts';
import { awsError } from '../stack/gateway.ts';
import { LOOSE, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { quiet, until } from '../stack/user.ts';
import { stackFixture } from './fixture.ts';

const { stack, user, calls, logs } = await stackFixture();
const HOUR_MS = 3_600_000;
/** Central Europe's clocks go from 02:00 to 03:00 an hour later. */
const START = '2027-03-28T01:00:00+01:00';
const at = (hour) => Date.parse(START) + hour * HOUR_MS;
const runsStarted = () =>
  calls.filter(({ operation, response }) => operation === 'StartExecution' && response.status === 200);

async function operate(grid, gridCase = smallCase()) {
  stack.setClock(at(0));
  await user.upload(grid, gridCase, SMALL_REGIONS, `start=${encodeURIComponent(START)}`);
  await user.ok('PUT', `/grids/${grid}/options`, { horizon: 4, mode: 'central' });
}

async function tick(hour) {
  stack.setClock(at(hour) + 1000);
  await stack.scheduler.tick();
  await quiet(stack);
}

/** The current plan, once the checker has passed it and it is seen to start where `before` stood at that hour. */
async function checkedPlan(grid, hour, before?) {
  const plan = await user.ok('GET', `/grids/${grid}/plan`);
  expect(plan.times.map(Date.parse)).toEqual([0, 1, 2, 3].map((step) => at(hour + step)));
  expect((await user.verdict(plan.runId)).violations).toEqual([]);
  const lastHour = before?.times.map(Date.parse).indexOf(at(hour - 1)) ?? -1;
  if (lastHour >= 0) {
    const bytes = Buffer.from((await user.call('GET', `/runs/${plan.runId}/case`)).text);
    for (const { name, initialMw, initialSteps } of (await readCase({ name: 'case', bytes })).thermal) {
      expect(initialMw).toBeCloseTo(before['Thermal production (MW)'][name][lastHour], 4);
      expect(Number(initialSteps > 0)).toBe(before['Is on'][name][lastHour]);
    }
  }
  return plan;
}

/** Stops the next re-plan just before it publishes. Returns a wait for that, which gives the way to let it go on. */
function holdNextPlan() {
  let release: ((value?: unknown) => void) | undefined;
  stack.gateway.interceptor = async ({ call, proceed }) => {
    if (!release && call.operation === 'PutObject' && call.keys[0].endsWith('plan.json')) {
      await new Promise((resolve) => {
        release = resolve;
      });
    }
    return proceed();
  };
  return () => until('a run to reach its last writes', () => release);
}

const rounded = (plan, unit) => plan['Thermal production (MW)'][unit].map((mw) => Math.round(mw) + 0);

afterEach(async () => {
  stack.gateway.interceptor = ({ proceed }) => proceed();
  for (const { name } of (await user.ok('GET', '/grids')).grids) await user.ok('DELETE', `/grids/${name}`);
  await quiet(stack);
  expect(calls.filter(({ allowed }) => !allowed).map(({ action, keys }) => [action, keys])).toEqual([]);
});

test('three hourly plans across a change of the clocks, then an outage and its clearing', async () => {
  await operate('day');
  const plans = [];
  for (const hour of [0, 1, 2]) {
    await tick(hour);
    plans.push(await checkedPlan('day', hour, plans.at(-1)));
  }
  expect(plans.map(({ times }) => times[0].slice(11, 16))).toEqual(['00:00', '01:00', '02:00']);

  stack.setClock(at(2.5));
  await user.ok('PUT', '/grids/day/options', { horizon: 4, mode: 'async', ...LOOSE });
  const until04 = '2027-03-28T06:00:00+02:00';
  const { outageId, runId } = await user.ok('POST', '/grids/day/outages', { generators: ['base'], until: until04 });
  expect(await user.ended(runId)).toMatchObject({ kind: 'outage', status: 'converged' });
  const tripped = await checkedPlan('day', 2, plans[1]);
  expect(tripped).toMatchObject({ runId, outages: [{ outageId, generators: ['base'] }] });
  expect(tripped['Is on'].base).toEqual([0, 0, 1, 1]);
  expect((await user.ok('GET', '/grids/day/outages')).outages).toEqual(tripped.outages);

  await user.ended((await user.ok('DELETE', `/grids/day/outages/${outageId}`)).runId);
  const cleared = await checkedPlan('day', 2);
  expect([cleared.outages, cleared['Is on'].base[1]]).toEqual([[], 1]);
});

test('a doubled or late tick starts no second run, and a missed one breaks no seam', async () => {
  await operate('ticks');
  await user.upload('opted-out', smallCase());
  const before = runsStarted().length;
  await Promise.all([tick(0), tick(0)]);
  await tick(0);
  const first = await checkedPlan('ticks', 0);
  await tick(3);
  await stack.scheduler.tick(at(2));
  await quiet(stack);
  expect(runsStarted().length - before).toBe(2);
  // `middle` started in hour 2, and its minimum uptime of four hours reaches across the gap.
  expect(rounded(await checkedPlan('ticks', 3, first), 'middle').slice(0, 3)).toEqual([50, 50, 20]);
});

test('one grid’s failure stops no other, and the repeated tick makes up for it', async () => {
  for (const grid of ['broken', 'sound']) await operate(grid);
  stack.gateway.interceptor = async ({ call, proceed }) =>
    call.input?.Item?.id.S === 'broken' ? awsError(call.service, 400, 'ValidationException', 'no') : proceed();
  await expect(tick(0)).rejects.toThrow('1 grid');
  await quiet(stack);
  const { runId } = await checkedPlan('sound', 0);
  expect((await user.call('GET', '/grids/broken/plan')).status).toBe(404);
  stack.gateway.interceptor = ({ proceed }) => proceed();
  await tick(0);
  await checkedPlan('broken', 0);
  expect((await checkedPlan('sound', 0)).runId).toBe(runId);
});

test('a forecast with scenarios gives a plan that has each, and one that doubts the present hour is refused', async () => {
  await operate('uncertain');
  const forecast = (nowMw) => ({
    Scenarios: {
      low: { Buses: { b1: { 'Load (MW)': [0, 0, 0] } } },
      high: { Buses: { b1: { 'Load (MW)': [nowMw, 0, 40] } } },
    },
  });
  const refused = await user.call('PUT', '/grids/uncertain/forecast', forecast(5));
  expect(refused).toMatchObject({ status: 400, text: expect.stringContaining('in the hour that is kept') });
  await user.ok('PUT', '/grids/uncertain/forecast', forecast(0));
  expect((await user.ok('GET', '/grids/uncertain/forecast')).forecasts[0].data).toMatchObject(forecast(0));
  await tick(0);
  const first = await checkedPlan('uncertain', 0);
  const injected = (result) => result['Net injection (MW)'].b1[2] - result['Thermal production (MW)'].base[2];
  expect([first.Scenarios.low, first.Scenarios.high, first].map(injected)).toEqual(
    [0, -40, -20].map((mw) => expect.closeTo(mw, 3)),
  );
  expect((await user.call('GET', `/runs/${first.runId}/report`)).text).toContain('Expected cost');
  await tick(1);
  expect((await checkedPlan('uncertain', 1, first)).changes.sinceRunId).toBe(first.runId);
  await user.ok('DELETE', '/grids/uncertain');
});

test('a forecast reaches the next plan; a study and a failed run leave the plan alone', async () => {
  const grid = { ...smallCase(), Reserves: { spin: { Type: 'spinning', 'Amount (MW)': 0 } } };
  await operate('forecast', grid);
  await user.ok('PUT', '/grids/forecast/forecast', { Buses: { b1: { 'Load (MW)': [15, 5] } } });
  await tick(0);
  const plan = await checkedPlan('forecast', 0);
  expect(rounded(plan, 'base').slice(0, 2)).toEqual([60 + 15, 90 + 5]);

  const study = await user.start('forecast', { mode: 'central' });
  await user.ended(study);
  expect(rounded(await user.ok('GET', `/runs/${study}/result`), 'base').slice(0, 2)).toEqual([60, 90]);
  await user.ok('PUT', '/grids/forecast/forecast', { Reserves: { spin: { 'Amount (MW)': 1000 } } });
  const { runId } = await user.ok('POST', '/grids/forecast/outages', { lines: ['l1'] });
  expect((await user.ended(runId)).status).toBe('infeasible');
  expect((await user.ok('GET', '/grids/forecast/plan')).runId).toBe(plan.runId);

  // With a unit out, the same reserve turns soft instead.
  await user.ended((await user.ok('POST', '/grids/forecast/outages', { generators: ['peaker'] })).runId);
  expect((await checkedPlan('forecast', 0)).Summary.softenedReserves).toEqual(['spin']);
});

test('ten outages in a burst end in one plan that honours all ten', async () => {
  await operate('burst');
  const bodies = [...Array(9).keys()].map((line) => ({ lines: [`l${line + 1}`], from: new Date(at(3)).toISOString() }));
  const posted = await Promise.all(
    [...bodies, { generators: ['middle'] }].map((body) => user.ok('POST', '/grids/burst/outages', body)),
  );
  const runs = await Promise.all(posted.map(({ runId }) => user.ended(runId)));
  const plan = await checkedPlan('burst', 0);
  const ids = (outages) => outages.map(({ outageId }) => outageId).sort();
  expect(ids(plan.outages)).toEqual(ids(posted));
  expect(runs.find(({ runId }) => runId === plan.runId).status).toBe('converged');
  expect(new Set(runs.map(({ status }) => status))).toEqual(new Set(['converged', 'superseded']));
  // With every line out in the last hour, each bus with load is an island without a unit.
  expect(plan['Load curtail (MW)'].b2.map((mw) => Math.round(mw) + 0)).toEqual([0, 0, 0, 75]);
  expect(rounded(plan, 'middle')).toEqual([0, 0, 0, 0]);
});

test('a cancelled re-plan does not become the plan', async () => {
  await operate('cancelled');
  const held = holdNextPlan();
  const { runId } = await user.ok('POST', '/grids/cancelled/outages', { lines: ['l1'] });
  const release = await held();
  expect((await user.ok('DELETE', `/runs/${runId}`)).status).toBe('cancelled');
  release();
  await quiet(stack);
  expect((await user.call('GET', '/grids/cancelled/plan')).status).toBe(404);
});

test('a slow old run never replaces a newer plan', async () => {
  await operate('slow');
  const held = holdNextPlan();
  const older = await user.ok('POST', '/grids/slow/outages', { lines: ['l1'] });
  const release = await held();
  const newer = await user.ok('POST', '/grids/slow/outages', { lines: ['l2'] });
  await user.ended(newer.runId);
  release();
  await quiet(stack);
  expect((await checkedPlan('slow', 0)).runId).toBe(newer.runId);
  expect((await user.ended(older.runId)).status).toBe('superseded');
  expect(logs.filter((line) => line.includes('"run ended"') && line.includes(older.runId))).toHaveLength(1);
});
