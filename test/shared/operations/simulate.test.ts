import { describe, expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../../shared/grid/partition.ts';
import { highsLoader } from '../../../shared/model/highs.ts';
import { readArrivals } from '../../../shared/operations/forecast-file.ts';
import { simulate } from '../../../shared/operations/simulate.ts';
import { writeResult } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { defaultPartition } from '../../../shared/study/regions.ts';
import { replay } from '../../../shared/study/replay.ts';
import { buildCase } from '../grid/build.ts';
import { randomReplay } from './random-replay.ts';

const highs = highsLoader();
const solve = async (problem) => (await replay(problem, { highs })).solution;

/** Simulates, and holds the result file to the original case. */
async function replayed(grid, { mode = 'central', onRun = undefined, ...options }) {
  const settings = { ...DEFAULT_SETTINGS, mode };
  const defaults = { hours: grid.steps / (60 / grid.stepMinutes), horizonHours: 1, outages: [], settings };
  const result = await simulate(grid, { ...defaults, partition: partitionGrid(grid), ...options }, solve, onRun);
  const bytes = new TextEncoder().encode(writeResult(result.grid, result.solution));
  expect(verifyResult(options.forecasts ? result.data : grid, { name: 'replay.json', bytes }).violations).toEqual([]);
  return result.solution;
}

const near = (values) => values.map((value) => expect.closeTo(value, 4));
const DEAR = { price: 50 };

describe('with a horizon of one hour, so that every step is a seam', () => {
  test('a ramp holds', async () => {
    const { schedule, summary } = await replayed(
      buildCase({ steps: 3, loads: [50], thermal: [{ rampUpMw: 20 }, DEAR] }),
      {},
    );
    expect(schedule.thermalMw[0]).toEqual(near([20, 40, 50]));
    expect(summary.cost).toBeCloseTo(110 * 10 + 40 * 50);
  });

  test('a start is paid for by the whole time off, and the minimum uptime holds', async () => {
    const startups = [
      { delaySteps: 1, cost: 7 },
      { delaySteps: 3, cost: 70 },
    ];
    const peaker = { ...DEAR, min: 10, minUpSteps: 2, initialSteps: -1, startups };
    const { schedule, summary } = await replayed(
      buildCase({ steps: 5, loads: [[50, 50, 120, 50, 50]], thermal: [{}, peaker] }),
      {},
    );
    expect(schedule.thermalMw[1]).toEqual(near([0, 0, 20, 10, 0]));
    expect(summary.cost).toBeCloseTo(290 * 10 + 30 * 50 + 70);
  });

  test('a unit comes down to its shutdown limit before it stops', async () => {
    const slow = { ...DEAR, min: 10, initialMw: 50, rampDownMw: 20, shutdownLimitMw: 10 };
    const { schedule } = await replayed(buildCase({ steps: 3, loads: [60], thermal: [{}, slow] }), {});
    expect(schedule.thermalMw[1]).toEqual(near([30, 10, 0]));
  });

  test('a store fills in time for its last level', async () => {
    const grid = buildCase({ steps: 4, loads: [50], thermal: [{}], storage: [{ lastMinLevelMwh: 25 }] });
    expect((await replayed(grid, {})).schedule.chargeMw[0]).toEqual(near([0, 5, 10, 10]));
  });

  test('a unit does not stop where it could not be back for a must-run hour', async () => {
    const needed = { ...DEAR, min: 10, minDownSteps: 4, must: [false, false, false, true] };
    const { schedule } = await replayed(buildCase({ steps: 4, loads: [50], thermal: [{}, needed] }), {});
    expect(schedule.on[1]).toEqual([1, 1, 1, 1]);
  });

  test('a unit ramps down in time for a fixed stop', async () => {
    const due = { initialMw: 50, rampDownMw: 15, shutdownLimitMw: 10, fixed: [null, null, null, false] };
    const { schedule } = await replayed(buildCase({ steps: 4, loads: [50], thermal: [due, DEAR] }), {});
    expect(schedule.thermalMw[0]).toEqual(near([40, 25, 10, 0]));
  });
});

describe('an outage', () => {
  test('is unknown until its hour, and then overrides every rule of its unit', async () => {
    const tied = { min: 10, initialMw: 50, must: true, minUpSteps: 30, rampDownMw: 1, shutdownLimitMw: 10 };
    const grid = buildCase({ steps: 3, loads: [50], thermal: [tied, { ...DEAR, must: true, rampUpMw: 30 }] });
    const { schedule } = await replayed(grid, { horizonHours: 3, outages: [{ name: 'g0', hour: 1 }] });
    expect([...schedule.thermalMw, ...schedule.shedMw]).toEqual([
      near([50, 0, 0]),
      near([0, 30, 50]),
      near([0, 20, 0]),
    ]);
  });

  test('of a line leaves an island to shed its load', async () => {
    const grid = buildCase({ steps: 2, loads: [10, 20], lines: [[0, 1]], thermal: [{}] });
    const { schedule, summary } = await replayed(grid, { mode: 'async', outages: [{ name: 'l0', hour: 1 }] });
    expect(schedule.shedMw[1]).toEqual(near([0, 20]));
    expect(summary.warnings).toContainEqual(expect.stringMatching(/shed/i));
  });

  test('softens a reserve that the rest cannot hold', async () => {
    const grid = buildCase({ steps: 2, loads: [10], reserves: [50], thermal: [{}, { ...DEAR, max: 30 }] });
    const { summary } = await replayed(grid, { outages: [{ name: 'g0', hour: 1 }] });
    expect(summary.softenedReserves).toEqual(['r0']);
    // Shedding the 10 MW frees as much reserve at the same penalty, and saves the fuel.
    expect(summary.cost).toBeCloseTo(100 + 30 * 1000);
  });

  test('outside the simulated hours is bad input', async () => {
    const grid = buildCase({ steps: 2, loads: [10], thermal: [{}] });
    await expect(replayed(grid, { outages: [{ name: 'g0', hour: 2 }] })).rejects.toThrow('0 to 1');
  });
});

test('an interrupted replay gives the hours kept so far', async () => {
  const control = new AbortController();
  const grid = buildCase({ steps: 5, loads: [10], thermal: [{}] });
  const { summary } = await replayed(grid, {
    signal: control.signal,
    onRun: ({ hour }) => hour === 1 && control.abort(),
  });
  expect(summary).toMatchObject({ status: 'time-limit', cost: expect.closeTo(200) });
});

const SEEDS = Array.from({ length: 8 }, (_, seed) => seed);

test.each(SEEDS)('random replay %i is one valid schedule, past the end of its data too', async (seed) => {
  const { grid, ...options } = randomReplay(seed);
  const { schedule } = await replayed(grid, { mode: seed % 2 ? 'async' : 'central', ...options });
  expect(schedule.on[0]).toHaveLength((7 * 60) / grid.stepMinutes);
});

// In the last four, the units that are left with the store are large enough to fill it, but cannot run in time.
test.each([0, 1, 2, 3, 7, 99, 103, 236])('random replay %i survives the loss of a radial line', async (seed) => {
  const { grid, ...options } = randomReplay(seed, { names: ['l0', 'l1', 'l2', 'l1'], loops: 0 });
  const { summary } = await replayed(grid, options);
  expect(summary.easedStores).toEqual(seed < 7 ? undefined : ['s0']);
});

test('a forecast is unknown until its hour, and the kept hours are judged by it', async () => {
  const grid = buildCase({ steps: 4, loads: [50], thermal: [{}, { ...DEAR, must: true, rampUpMw: 20 }] });
  const file = { name: 'peak.csv', bytes: Buffer.from('time,b0\n2030-01-01T02:00Z,150\n') };
  const dearMw = async (hour) => {
    const forecasts = readArrivals([{ file, hour }], grid, Date.UTC(2030, 0, 1));
    const { schedule } = await replayed(grid, { horizonHours: 3, forecasts });
    return [schedule.thermalMw[1], schedule.shedMw[0]];
  };
  expect(await dearMw(0)).toEqual([near([10, 30, 50, 0]), near([0, 0, 0, 0])]);
  expect(await dearMw(2)).toEqual([near([0, 0, 20, 0]), near([0, 0, 30, 0])]);
  await expect(dearMw(4)).rejects.toThrow('peak.csv: hour 4 is not among those simulated');
});

describe('a replay of two hours', () => {
  const pair = (steps, loads = [50, 20]) =>
    buildCase({ steps, loads, lines: [[0, 1]], thermal: [{}, { bus: 1, ...DEAR }] });
  /** Each run is solved as one, whatever its regions, and `change` may then alter its summary. */
  async function observed(grid, options, change = (_hour) => ({})) {
    const regionCounts = [];
    const run = async (problem) => {
      const solution = await solve(problem);
      const hour = regionCounts.push(problem.partition.length) - 1;
      return { ...solution, summary: { ...solution.summary, ...change(hour) } };
    };
    const settings = { ...DEFAULT_SETTINGS, mode: 'central' };
    const given = { hours: 2, horizonHours: 3, outages: [], settings, partition: defaultPartition(grid), ...options };
    return { regionCounts, ...(await simulate(grid, given, run)).solution.summary };
  }

  test("has regions by its horizon's size, unless they are given", async () => {
    const long = pair(1000);
    expect(defaultPartition(long)).toHaveLength(2);
    expect(await observed(long, {})).toMatchObject({ regionCounts: [1, 1], cost: expect.closeTo(2 * 70 * 10) });
    expect((await observed(long, { partition: partitionGrid(long, 2) })).regionCounts).toEqual([2, 2]);
    const short = buildCase({ loads: [5, 5], lines: [[0, 1]], thermal: new Array(9).fill({ must: true }) });
    expect(defaultPartition(short)).toHaveLength(1);
    expect((await observed(short, { hours: 1, horizonHours: 96 })).regionCounts).toEqual([2]);
  });

  test("warns once of its runs' wide gaps, and keeps what else they warned of", async () => {
    const change = (hour) => ({ gap: [0.02, 0.3][hour], warnings: ['Region "r" fell silent.'] });
    expect((await observed(pair(9), {}, change)).warnings).toEqual([
      expect.stringMatching(/^The proven gap was wide in 2 of 2 runs, up to 30.00% at hour 1/),
      'In the horizon of the run at hour 0 and 1 later one: Region "r" fell silent.',
    ]);
  });

  test('tells of shedding that a run foresaw, and only once of shedding in a kept hour', async () => {
    const shedding = async (loadMw) => (await observed(pair(4, [loadMw, 0]), {})).warnings;
    expect(await shedding([50, 50, 50, 230])).toEqual([
      expect.stringMatching(/^In the horizon of the run at hour 1: Load is shed/),
    ]);
    expect(await shedding([50, 230, 50, 50])).toEqual([expect.stringMatching(/^Load is shed/)]);
  });
});
