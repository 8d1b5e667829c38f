import { afterEach, describe, expect, test } from 'vitest';
import { ROUTES } from '../../shared/api/routes.ts';
import { LOOSE, SMALL_REGIONS, smallCase } from '../stack/small-case.ts';
import { quiet, until } from '../stack/user.ts';
import { stackFixture } from './fixture.ts';

const { stack, user, calls, raised } = await stackFixture();
const HOUR_MS = 3_600_000;
const START_MS = Date.UTC(2030, 0, 1);
const at = (hour) => new Date(START_MS + hour * HOUR_MS).toISOString();
const setHour = (hour) => stack.setClock(START_MS + hour * HOUR_MS + 1000);
const megawatts = (plan, unit) => plan['Thermal production (MW)'][unit].map((mw) => Math.round(mw) + 0);
const eventsOf = (grid, type) => raised.filter((event) => event.type === type && event.detail.grid === grid);

/** Calls an operation, and holds its answer to the schema that documents it. */
async function call(operation, ids, body?, { query = '', key = undefined } = {}) {
  const { method, path, answer } = ROUTES[operation];
  const values = [ids].flat();
  const filled = path.replace(/\{\w+\}/g, () => values.shift());
  const { status, json } = await user.call(method, filled + query, body, key && { 'idempotency-key': key });
  expect(status, json.message).toBe(answer.status);
  return answer.schema.parse(json);
}

/** The plan once the run in an answer has ended. */
async function planAfter(grid, answer) {
  expect(await user.ended((await answer).runId, undefined, 40)).toMatchObject({ status: 'converged' });
  return call('getPlan', grid);
}

async function planned(grid, gridCase = smallCase()) {
  setHour(0);
  await user.upload(grid, gridCase, SMALL_REGIONS, `schedule=off&start=${at(0)}`);
  await call('putOptions', grid, { horizon: 4, mode: 'central' });
  return planAfter(grid, call('planNow', grid));
}

/** Holds back the calls that `matches` picks. Resolves at the first, to the way to let them all go. */
function hold(matches) {
  return new Promise((reached) => {
    const released = Promise.withResolvers();
    stack.gateway.interceptor = async ({ call, invocation, proceed }) => {
      if (matches(call, invocation)) {
        reached(released.resolve);
        await released.promise;
      }
      return proceed();
    };
  });
}
const storingResult = (call) => call.operation === 'PutObject' && call.keys[0].endsWith('result.json');

afterEach(async () => {
  stack.gateway.interceptor = ({ proceed }) => proceed();
  await quiet(stack);
  expect(calls.filter(({ allowed }) => !allowed).map(({ action, keys }) => [action, keys])).toEqual([]);
});

describe('a plan', () => {
  test("is stale once an outage's run is cancelled, and again when it is old", async () => {
    const first = await planned('stale');
    expect(first).toMatchObject({ stale: false, staleBecause: [], provisional: false, changes: null });
    const held = hold(storingResult);
    const { outageId, runId } = await call('postOutage', 'stale', { generators: ['base'] });
    const release = await held;
    expect(await call('describeGrid', 'stale')).toMatchObject({ stale: true, runningRunId: runId });
    expect(eventsOf('stale', 'Stale plan')).toEqual([]);
    await call('cancelRun', runId);
    release();
    const reasons = { runId: first.runId, staleBecause: [expect.stringContaining(outageId)] };
    expect(await call('getPlan', 'stale', undefined, { query: '?provisional=true' })).toMatchObject(reasons);
    expect(eventsOf('stale', 'Stale plan')).toMatchObject([{ detail: reasons }]);

    const second = await planAfter('stale', call('planNow', 'stale'));
    expect(second).toMatchObject({ stale: false, changes: { stops: [{ unit: 'base', from: at(0), until: at(4) }] } });
    expect(second.changes.movedMwh).toBeCloseTo(60 + 90 + 100 + 100);
    expect(second.changes.cost).toBeCloseTo(second.Summary.cost - first.Summary.cost, 2);
    expect(eventsOf('stale', 'New plan').map(({ detail }) => detail.runId)).toEqual([first.runId, second.runId]);

    setHour(2);
    await stack.scheduler.tick();
    await stack.scheduler.tick();
    expect(eventsOf('stale', 'Stale plan').slice(1)).toMatchObject([
      { detail: { staleBecause: [expect.stringContaining('age')] } },
    ]);
  });

  test('is listed with the runs, newest first and by the page', async () => {
    const study = await call('startStudy', 'stale', { mode: 'central' });
    expect(study.warnings).toEqual([expect.stringMatching(/ignores the stored outages, of "base"/)]);
    expect((await user.ended(study.runId)).warnings).toEqual(study.warnings);
    const first = await call('listRuns', 'stale', undefined, { query: '?limit=2' });
    const last = await call('listRuns', 'stale', undefined, { query: `?limit=2&nextToken=${first.nextToken}` });
    expect([...first.runs, ...last.runs].map(({ kind }) => kind)).toEqual([
      'study',
      'requested',
      'outage',
      'requested',
    ]);
    expect(last.nextToken).toBeUndefined();
    const { plans } = await call('listPlans', 'stale');
    expect(plans).toMatchObject([
      { runId: first.runs[1].runId, current: true, changes: { sinceRunId: last.runs[1].runId } },
      { current: false, changes: null },
    ]);
    expect(await call('getRunPlan', plans[1].runId)).toMatchObject({ stale: true });
  });

  test('is offered as soon as it is valid, but only to those who ask', async () => {
    const first = await planned('early');
    await call('patchOptions', 'early', { mode: 'async', ...LOOSE, gap: 0 });
    const held = hold(storingResult);
    const { runId } = await call('postOutage', 'early', { generators: ['middle'] });
    await until('an offer', async () => (await call('describeGrid', 'early')).offer);
    await call('settleRun', runId);
    const release = await held;
    const offered = await call('getPlan', 'early', undefined, { query: '?provisional=true' });
    expect(offered).toMatchObject({ runId, provisional: true, stale: false, 'Is on': { middle: [0, 0, 0, 0] } });
    expect(await call('getPlan', 'early')).toMatchObject({ runId: first.runId, provisional: false, stale: true });
    release();
    await user.ended(runId);
    const finished = await call('getPlan', 'early', undefined, { query: '?provisional=true' });
    expect(finished).toMatchObject({ runId, provisional: false });
    expect(finished.Summary.cost).toBeLessThanOrEqual(offered.Summary.cost + 0.01);
    expect((await user.verdict(runId, undefined, offered)).violations).toEqual([]);
  });
});

test('a run that is ended at once keeps the plan that still holds, and says how it ended', async () => {
  const first = await planned('steady');
  await call('patchOptions', 'steady', { mode: 'async', slowHalfSeconds: 3 });
  const { runId } = await call('planNow', 'steady');
  await call('settleRun', runId);
  expect(await user.ended(runId)).toMatchObject({ status: 'time-limit', stoppedBy: 'interrupt' });
  const plan = await call('getPlan', 'steady');
  expect(plan).toMatchObject({
    runId,
    'Is on': first['Is on'],
    changes: { sharedStepsCost: 0 },
    Summary: { cost: first.Summary.cost },
  });
  expect((await user.verdict(runId)).violations).toEqual([]);
  expect((await call('listPlans', 'steady')).plans[0].stoppedBy).toBe('interrupt');
});

describe('an outage', () => {
  test('that is reported twice is stored once, and Clear says if another still holds', async () => {
    await planned('twice');
    const first = await call('postOutage', 'twice', { generators: ['middle'], reason: 'a leak' });
    const repeat = () => call('postOutage', 'twice', { generators: ['MIDDLE'], reason: 'tube 4' }, { key: 'desk' });
    expect(await repeat()).toMatchObject({
      outageId: first.outageId,
      warnings: [expect.stringContaining('reported before')],
    });
    expect((await repeat()).outageId).toBe(first.outageId);
    expect((await call('listOutages', 'twice')).outages).toMatchObject([{ reason: 'a leak; tube 4' }]);

    const shorter = await call('postOutage', 'twice', { generators: ['middle'], until: at(2) });
    expect(shorter.warnings).toEqual([expect.stringContaining('Another outage also holds for "middle"')]);
    const cleared = await call('clearOutage', ['twice', first.outageId]);
    expect(cleared.warnings).toEqual(['Another outage still holds for "middle".']);
  });

  test('can be a derating with a reason, be edited, and shed load', async () => {
    await planned('derated');
    const posted = await call('postOutage', 'derated', { generators: 'base', limitMw: 22, reason: 'a <mill> is down' });
    const derated = await planAfter('derated', posted);
    expect([megawatts(derated, 'base'), derated.outages[0].reason]).toEqual([[22, 22, 22, 22], 'a <mill> is down']);
    expect((await user.verdict(derated.runId)).violations).toEqual([]);

    const edit = { generators: ['base', 'middle', 'peaker'], until: at(1), limitMw: 15 };
    const edited = await planAfter('derated', call('patchOutage', ['derated', posted.outageId], edit));
    expect(edited.outages).toMatchObject([{ ...edit, reason: 'a <mill> is down' }]);
    // `base` cannot run below 20 MW, and the other two give 30 MW of the 60.
    expect(eventsOf('derated', 'Shed load')).toMatchObject([{ detail: { shedMwh: 30 } }]);
  });

  test('that is reported after it ended keeps its unit down', async () => {
    const slow = smallCase();
    slow.Generators.base['Minimum downtime (h)'] = 3;
    await planned('late', slow);
    setHour(2);
    await planAfter('late', call('planNow', 'late'));
    const posted = await call('postOutage', 'late', { generators: ['base'], from: at(1.2), until: at(1.4) });
    expect(posted.warnings).toEqual([expect.stringContaining('minimum downtime')]);
    expect(await planAfter('late', posted)).toMatchObject({ stale: false, 'Is on': { base: [0, 0, 1, 1] } });
  });

  test('that is sent again under one key is stored once, until and after its run is purged', async () => {
    const post = () => call('postOutage', 'late', { lines: ['l1'] }, { key: 'relay' });
    const [first, ...others] = await Promise.all([post(), post(), post()]);
    await planAfter('late', first);
    expect([...others, await post()]).toEqual([first, first, first]);
    const other = await user.call('POST', '/grids/late/outages', { lines: ['l2'] }, { 'idempotency-key': 'relay' });
    expect(other.status).toBe(409);

    const replan = () => call('planNow', 'late', undefined, { key: 'relay' });
    expect((await planAfter('late', replan())).runId).toBe((await replan()).runId);
    await call('cancelRun', first.runId, undefined, { query: '?purge=true' });
    const again = await post();
    expect((await planAfter('late', again)).runId).not.toBe(first.runId);
    expect((await call('listOutages', 'late')).outages).toMatchObject([{ outageId: first.outageId }]);
  });
});

describe('a new case', () => {
  const renamed = JSON.stringify(smallCase()).replace('"base"', '"base-1"');

  test('changes nothing else, and carries a renamed unit over with its outage and state', async () => {
    await planned('kept');
    await planAfter('kept', call('postOutage', 'kept', { generators: ['base'], from: at(2) }));
    setHour(1);
    const { forecastId } = await call('putForecast', 'kept', { Generators: { middle: { 'Initial status (h)': 1 } } });
    const refused = await user.call('PUT', '/grids/kept/case', renamed);
    expect([refused.status, refused.json.message]).toEqual([409, expect.stringContaining('"base"')]);

    const stored = await call('putCase', 'kept', renamed, { query: '?renamed={"base":"base-1"}' });
    expect(stored).toMatchObject({ start: at(0), schedule: 'off', regions: 3, options: { horizon: 4 }, warnings: [] });
    expect((await call('getPlan', 'kept')).staleBecause).toContainEqual(expect.stringContaining('case'));
    const plan = await planAfter('kept', call('planNow', 'kept'));
    expect(plan).toMatchObject({ stale: false, forecastIds: [forecastId], 'Is on': { 'base-1': [1, 0, 0, 0] } });
    expect(plan.initialState.generators[0]).toMatchObject({ name: 'base-1', statusHours: 5 });
  });

  test('by the older route says what it reset, and leaves the plan stale while an outage names nothing', async () => {
    const { warnings } = await call('putGrid', 'kept', smallCase());
    expect(warnings.join()).toMatch(/forecasts.*start moved.*turned on.*\/case.*back in service/);
    await call('patchGrid', 'kept', { schedule: 'off' });
    const { staleBecause } = await planAfter('kept', call('planNow', 'kept'));
    expect(staleBecause).toEqual([expect.stringContaining('the case has no "base-1"')]);
  });

  test('takes the place of the old one in a run under way', async () => {
    await planned('swapped');
    const held = hold(storingResult);
    const old = await call('postOutage', 'swapped', { generators: ['middle'] });
    const release = await held;
    const stored = await call('putCase', 'swapped', smallCase(400));
    release();
    const plan = await planAfter('swapped', stored);
    expect([(await user.ended(old.runId)).status, plan.stale]).toEqual(['superseded', false]);
    expect(plan.Summary.cost).toBeCloseTo(350 * 10 + 70 * 400, 1);
  });
});

test('options are patched one by one, and a PUT says what it reset', async () => {
  const patched = await call('patchOptions', 'swapped', { gap: 0.01, mode: null });
  expect(patched).toMatchObject({ horizon: 4, gap: 0.01, mode: 'async' });
  const { warnings } = await call('putOptions', 'swapped', { gap: 0.02 });
  expect(warnings).toEqual([expect.stringContaining('horizon (was 4)')]);
});

test('a forecast in CSV is read back, makes the plan stale, and can be withdrawn', async () => {
  await planned('csv');
  const far = await call('putForecast', 'csv', 'time,b1\n2032-01-01T00:00Z,5\n');
  expect([far.warnings, (await call('getPlan', 'csv')).stale]).toEqual([[expect.stringContaining('730 days')], false]);
  const { forecastId } = await call('putForecast', 'csv', 'hour;b1\n0;7,5\n1;5\n');
  expect((await call('listForecasts', 'csv')).forecasts[1]).toMatchObject({
    ...{ forecastId, from: at(0), until: at(2) },
    data: { Buses: { b1: { 'Load (MW)': [7.5, 5] } } },
  });
  expect(eventsOf('csv', 'Stale plan')).toMatchObject([
    { detail: { staleBecause: [expect.stringContaining(forecastId)] } },
  ]);
  expect(megawatts(await planAfter('csv', call('planNow', 'csv')), 'base')[1]).toBe(90 + 5);
  await call('withdrawForecast', ['csv', forecastId]);
  expect((await call('getPlan', 'csv')).staleBecause).toEqual([expect.stringContaining('withdrawn')]);
  expect(megawatts(await planAfter('csv', call('planNow', 'csv')), 'base')[1]).toBe(90);
});

test('a run outlasts an account that is full for longer than any other fault is retried', async () => {
  const refused = [];
  stack.events.on('throttled', ({ handler }) => refused.push(handler));
  stack.stateMachines.retryPauseMs = 5;
  const held = hold((call, invocation) => invocation?.handler === 'prepare' && call.service === 'sqs');
  const { runId } = await call('planNow', 'csv');
  const release = await held;
  stack.concurrency.quota = 0;
  release();
  await until('many refusals', () => refused.filter((handler) => handler === 'monitor').length > 20);
  expect((await fetch(`${stack.url}/runs/${runId}`)).status).toBe(503);
  stack.concurrency.quota = 3;
  expect((await planAfter('csv', { runId })).runId).toBe(runId);
});
