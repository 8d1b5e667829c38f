import { describe, expect, test } from 'vitest';
import { NoScheduleError } from '../../../shared/errors.ts';
import { DEFAULT_SETTINGS as settings } from '../../../shared/grid/default-settings.ts';
import { planChanges } from '../../../shared/operations/changes.ts';
import { parseForecast } from '../../../shared/operations/forecast.ts';
import { planRun, toPlan } from '../../../shared/operations/plan.ts';
import { buildProblem, solveSoftening } from '../../../shared/operations/problem.ts';
import { formatTime, HOUR_MS } from '../../../shared/operations/time.ts';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { buildCase } from '../grid/build.ts';

const startMs = Date.UTC(2030, 0, 1);
const at = (hours) => formatTime(startMs + hours * HOUR_MS);
const partition = [{ name: 'all', buses: [0] }];
const outage = (from, until, name = 'g0') => ({
  outageId: name,
  generators: [name],
  lines: [],
  from: at(from),
  until: until === null ? null : at(until),
});

function run(grid, hour, more = {}) {
  const defaults = { partition, settings, startMs, horizonHours: 4, forecasts: [], outages: [] };
  return planRun({ grid, nowMs: startMs + hour * HOUR_MS, ...defaults, ...more });
}

/** The plan in which each unit gives the stated output (0: off), as it would come back from storage. */
function planOf({ problem: { grid, amendments }, draft }, thermalMw, chargeMw = []) {
  const zeros = (elements) => elements.map(() => new Array(grid.steps).fill(0));
  const schedule = {
    on: thermalMw.map((row) => row.map((mw) => Number(mw > 0))),
    thermalMw,
    reserveMw: grid.thermal.map((unit) => zeros(unit.reserves)),
    profiledMw: [],
    flexibleMw: [],
    chargeMw,
    dischargeMw: zeros(grid.storage),
    spillMw: zeros(grid.storage),
    dcFlowMw: [],
    lossMw: [],
    shedMw: zeros(grid.buses),
    surplusMw: zeros(grid.buses),
  };
  const measures = { cost: 0, lowerBound: null, gap: null, seconds: 1, asynchrony: 1, regions: [], warnings: [] };
  const summary = { formatVersion: 1, status: 'converged', settings, ...measures, ...amendments };
  const rowPrices = { energy: [...Array(grid.steps).keys()], reserves: [], lines: [] };
  const result = toResultFile(grid, { schedule, prices: zeros(grid.buses), summary, rowPrices });
  return JSON.parse(JSON.stringify(toPlan(draft, 'run', result)));
}

const standing = ({ problem }) => problem.grid.thermal.map(({ initialSteps, initialMw }) => [initialSteps, initialMw]);

describe('the seam', () => {
  const grid = buildCase({
    steps: 8,
    loads: [[1, 2, 3, 4, 5, 6, 7, 8]],
    thermal: [
      { min: 10, rampUpMw: 15, initialSteps: 3 },
      { min: 10, initialSteps: -2, name: '__proto__' },
    ],
    storage: [{ initialLevelMwh: 40, loss: 0.5, efficiency: 0.8 }],
  });
  const outputs = [
    [20, 30, 45, 40],
    [0, 50, 60, 0],
  ];
  const previous = planOf(run(grid, 0), outputs, [[10, 0, 5, 0]]);
  const measured = (from, body) =>
    parseForecast({ from: at(from), ...body }, grid, { forecastId: `f${from}`, startMs, nowMs: startMs });

  // biome-ignore format: one line a case
  test.each([
    ['the same hour', 0.7, [[3, 10], [-2, 0]], 40],
    ['the next hour', 1, [[4, 20], [-3, 0]], 28],
    ['two missed hours', 3.2, [[6, 45], [2, 60]], 11],
    ['two hours past the end', 6, [[9, 40], [-3, 0]], 1.375],
  ])('after %s', (_, hour, units, levelMwh) => {
    const next = run(grid, hour, { previous });
    expect(standing(next)).toEqual(units);
    expect(next.problem.grid.storage[0].initialLevelMwh).toBeCloseTo(levelMwh);
    expect(next.problem.grid.buses[0].loadMw[0]).toBe(Math.floor(hour) + 1);
    expect([next.draft.from, next.draft.times[1]]).toEqual([at(Math.floor(hour)), at(Math.floor(hour) + 1)]);
    expect(next.problem.grid.warnings.some((text) => text.includes('last plan ended'))).toBe(hour > 4);
  });

  test('a re-plan within the hour starts from the same state, with the tripped unit out at once', () => {
    const first = run(grid, 1, { previous });
    const again = run(grid, 1.5, { previous: planOf(first, outputs, [[0, 0, 0, 0]]), outages: [outage(1.5, 2.5)] });
    expect(standing(again)).toEqual(standing(first));
    expect(again.problem.grid.thermal[0].tripped).toEqual([true, true, false, false]);
    expect(again.draft.outages).toHaveLength(1);
  });

  test('an outage that no plan took up still stopped its unit', () => {
    const next = run(grid, 3, { previous, outages: [outage(1.5, 1.6)] });
    expect([standing(next)[0], next.draft.outages]).toEqual([[-2, 0], []]);
  });

  test('it starts warm, from the last plan moved up', () => {
    const { warmStart } = run(grid, 2, { previous, outages: [outage(5, null)] }).problem;
    expect(warmStart.schedule.thermalMw[0]).toEqual([45, 40, 40, 0]);
    expect(warmStart.rowPrices.energy).toEqual([2, 3, 3, 3]);
  });

  test('a measurement overrides the plan, once', () => {
    const forecasts = [measured(1, { Generators: { g0: { 'Initial status (h)': -1 } } })];
    const next = run(grid, 1, { previous, forecasts });
    expect(standing(next)[0]).toEqual([-1, 0]);
    expect(standing(run(grid, 3, { previous, forecasts }))[0]).toEqual([-3, 0]);
    expect(standing(run(grid, 3, { previous: planOf(next, outputs, [[0, 0, 0, 0]]), forecasts }))[0]).toEqual([2, 30]);
    expect(standing(run(grid, 0, { previous, forecasts }))[0]).toEqual([3, 10]);
  });

  test('a unit measured below its plan catches up at its ramp, and a store keeps the difference', () => {
    const body = {
      Generators: { g0: { 'Initial power (MW)': 12 } },
      'Storage units': { s0: { 'Initial level (MWh)': 2 } },
    };
    const next = run(grid, 3, { previous, forecasts: [measured(2, body)] });
    expect([standing(next)[0], next.problem.grid.storage[0].initialLevelMwh]).toEqual([[6, 27], 5]);
  });

  test('a new version of the case keeps the state of the units that it still has', () => {
    const changed = { ...grid, thermal: [{ ...grid.thermal[1], name: 'new' }, grid.thermal[0]] };
    const next = run(changed, 2, { previous, outages: [outage(2, null, '__proto__')] });
    expect(standing(next)[1]).toEqual([5, 30]);
    expect(next.problem.warmStart).toBeUndefined();
    expect(next.problem.grid.warnings).toEqual([expect.stringContaining('no longer has')]);
  });

  test('a case that starts after the last plan did brings its own state', () => {
    expect(standing(run(grid, 2, { previous, startMs: startMs + 2 * HOUR_MS }))[0]).toEqual([3, 10]);
  });
});

test('quarter-hour steps count time on and off in steps', () => {
  const grid = buildCase({ steps: 8, stepMinutes: 15, loads: [0], thermal: [{}] });
  const previous = planOf(run(grid, 0, { horizonHours: 1 }), [[5, 0, 0, 0]]);
  const next = run(grid, 1.4, { previous, horizonHours: 1, outages: [outage(1.4, null)] });
  expect([standing(next), next.draft.initialState.generators[0].statusHours]).toEqual([[[-3, 0]], -0.75]);
  expect(next.problem.grid.thermal[0].tripped).toEqual([false, true, true, true]);
});

test('after an outage is cleared, a must-run unit and the reserve wait for its downtime', () => {
  const grid = buildCase({ steps: 8, loads: [0], reserves: [5], thermal: [{ must: true, minDownSteps: 3 }] });
  const previous = planOf(run(grid, 0, { outages: [outage(0, null)] }), [[0, 0, 0, 0]]);
  const { problem } = run(grid, 1, { previous });
  expect(problem.grid.thermal[0].mustRun).toEqual([false, false, true, true]);
  expect(problem.amendments).toEqual({ outages: [], softenedReserves: ['r0'] });
});

describe('an outage that is reported after it ended', () => {
  const grid = buildCase({ steps: 12, loads: [50], thermal: [{ min: 10, minDownSteps: 4 }] });
  const previous = planOf(run(grid, 6), [[50, 50, 50, 50]]);
  const late = (from, until, more = {}) =>
    standing(run(grid, 6.5, { previous, outages: [outage(from, until)], ...more }));

  test('holds its unit down for the rest of its minimum downtime', () => {
    expect(late(4.2, 4.5)).toEqual([[-2, 0]]);
    expect(standing(run(grid, 0, { outages: [outage(-1, -0.5)] }))).toEqual([[-1, 0]]);
  });

  test('only shortens the time on of a unit that could be back', () => {
    expect(late(0, 1)).toEqual([[2, 10]]);
  });

  test('yields to a later measurement or case, and counts once', () => {
    const body = { from: at(6), Generators: { g0: { 'Initial status (h)': 3 } } };
    const forecasts = [parseForecast(body, grid, { forecastId: 'f', startMs, nowMs: startMs })];
    expect(late(4.2, 4.5, { forecasts })).toEqual([[3, 10]]);
    expect(late(4.2, 4.5, { wasKnown: () => true })).toEqual([[10, 10]]);
    const outages = [{ ...outage(-1, -0.5), reported: at(-0.5) }];
    expect(standing(run(grid, 0, { outages, uploadedMs: startMs }))).toEqual([[10, 10]]);
  });
});

describe('a derating', () => {
  const grid = buildCase({
    steps: 4,
    loads: [50, 0],
    lines: [[0, 1, 1, { normal: 80, emergency: 90 }]],
    thermal: [{ min: 20, initialMw: 100, rampDownMw: 10 }],
    profiled: [{ min: 30, max: 50 }],
    storage: [{ rate: 40 }],
  });
  const derated = (limitMw, generators, lines = []) =>
    run(grid, 0, { outages: [{ ...outage(0, 2), generators, lines, limitMw }] });

  test('lowers the limits of every kind of element, in its steps', () => {
    const { problem, draft } = derated(25, ['g0', 'w0', 's0'], ['l0']);
    const { thermal, profiled, storage, lines } = problem.grid;
    expect(thermal[0].curve.map(({ mw, cost }) => [mw.at(-1), cost.at(-1)]).slice(1, 3)).toEqual([
      [25, 250],
      [100, 1000],
    ]);
    const limits = [profiled[0].minMw, profiled[0].maxMw, storage[0].discharge.maxMw, lines[0].emergencyLimitMw];
    expect(limits.map((mw) => mw.slice(1, 3))).toEqual([30, 50, 40, 90].map((wholeMw) => [25, wholeMw]));
    // The unit drops at once, but the plan remembers where it really stood.
    expect([thermal[0].initialMw, draft.initialState.generators[0].powerMw]).toEqual([35, 100]);
    expect(problem.amendments.outages).toEqual([]);
  });

  test('below its minimum takes a unit out', () => {
    expect(derated(19, ['g0']).problem.grid.thermal[0].tripped).toEqual([true, true, false, false]);
  });
});

test('a plan says what changed in the steps that it shares with the last', () => {
  const grid = buildCase({ steps: 8, loads: [50], thermal: [{}, { price: 30, initialSteps: -1 }] });
  const last = planOf(run(grid, 0), [
    [50, 50, 50, 50],
    [0, 0, 0, 0],
  ]);
  const plan = planOf(run(grid, 1), [
    [50, 20, 0, 0],
    [0, 30, 50, 50],
  ]);
  expect(planChanges(plan, last)).toMatchObject({
    ...{ from: at(1), until: at(4), movedMwh: 80, sharedStepsCost: 80 * (30 - 10) },
    starts: [{ unit: 'g1', from: at(2), until: at(4) }],
    stops: [{ unit: 'g0', from: at(3), until: at(4) }],
    outputs: [
      { unit: 'g0', mw: -50, time: at(3), mwh: -80 },
      { unit: 'g1', mw: 50, time: at(3), mwh: 80 },
    ],
  });
});

describe('a hard reserve', () => {
  const problemOf = (reserves, survivor, outages = [{ kind: 'generator', name: 'g0', fromStep: 0, untilStep: 2 }]) =>
    buildProblem(buildCase({ steps: 2, loads: [0], reserves, thermal: [{}, survivor] }), {
      partition,
      settings,
      outages,
    });

  test.each([
    ['range', { min: 70 }],
    ['ramp', { rampUpMw: 30 }],
    ['start-up limit', { min: 10, startupLimitMw: 40, initialSteps: -1 }],
  ])('turns soft only past the 30 MW that the %s of the other unit allows', (_, survivor) => {
    expect(problemOf([30], survivor).amendments.softenedReserves).toEqual([]);
    expect(problemOf([31], survivor).amendments.softenedReserves).toEqual(['r0']);
    expect(problemOf([20, 20], survivor).amendments.softenedReserves).toEqual(['r0', 'r1']);
  });

  test('stays hard with no outage to blame', async () => {
    const problem = problemOf([500], {}, []);
    expect(problem.grid.reserves[0].shortfallPenalty[0]).toBe(Infinity);
    const failing = () => Promise.reject(new NoScheduleError('no reserve', 'infeasible'));
    await expect(solveSoftening(problem, failing)).rejects.toThrow('no reserve');
  });

  test('turns soft on a second try, if the first finds no schedule', async () => {
    const { problem } = await solveSoftening(problemOf([30], {}), async ({ grid }) => {
      if (grid.reserves[0].shortfallPenalty[0] === Infinity) throw new NoScheduleError('no reserve', 'infeasible');
      return { summary: {} };
    });
    expect([problem.grid.reserves[0].shortfallPenalty[0], problem.amendments.softenedReserves]).toEqual([1000, ['r0']]);
  });
});
