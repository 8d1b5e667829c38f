import { describe, expect, it } from 'vitest';
import { parseJson } from '../../../shared/formats/json-read.ts';
import { Warnings } from '../../../shared/formats/messages.ts';
import { readNative } from '../../../shared/formats/ucjl/read.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../../shared/grid/partition.ts';
import { planRun, toPlan } from '../../../shared/operations/plan.ts';
import { simulate } from '../../../shared/operations/simulate.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { resultTables } from '../../../shared/results/tables.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { optimumByMps, solve } from '../engine/engine.ts';
import { fileOf } from '../formats/samples.ts';
import { caseOf, line, OFF_BEFORE, store, unit } from './cases.ts';

/** Cheap power at `a`, and a unit at 50 $/MW beside the load at `b`. */
const supplied = (loadMw, cheap, sections = {}, dear = {}, more = {}) =>
  caseOf(loadMw, {
    Generators: { cheap: unit(10, cheap), dear: unit(50, { Bus: 'b', ...dear }), ...more },
    ...sections,
  });

const holds = (...names) => ({ 'Reserve eligibility': names });
const needs = (amountMw, keys = {}) => ({ Reserves: { r: { 'Amount (MW)': amountMw, ...keys } } });
const soft = (penalty) => ({ 'Shortfall penalty ($/MW)': penalty });
const battery = (keys) => ({
  'Storage units': { battery: store({ ...holds('r'), 'Discharge cost ($/MW)': 99, ...keys }) },
});
const wind = (keys) => ({ wind: { Type: 'Profiled', Bus: 'a', 'Maximum power (MW)': 40, 'Cost ($/MW)': 0, ...keys } });
const limited = (keys) => ({ 'Energy limits': { limit: keys } });
const CURVE = { 'Loss curve flow (MW)': [0, 50, 100], 'Loss curve loss (MW)': [0, 2, 8] };
const lossy = (keys = CURVE) => ({ 'Transmission lines': { ab: line(keys) } });
const REGULATING = { ...holds('r'), 'Regulation maximum (MW)': 80, 'Regulation cost ($)': 7 };

// Each optimum is worked out beside its case.
const CASES = {
  // 9 MWh give 8.1 MWh, or 16.2 MW for half an hour.
  "a store's reserve, as far as its level lasts": [
    supplied(
      [60],
      {},
      {
        ...needs(20, { ...soft(30), 'Duration (min)': 30 }),
        ...battery({ 'Initial level (MWh)': 9, 'Discharge efficiency': 0.9 }),
      },
    ),
    600 + 3.8 * 30,
  ],
  "a store's down reserve, as far as it has room": [
    supplied(
      [60],
      {},
      {
        ...needs(20, { Type: 'down', ...soft(30) }),
        ...battery({ 'Initial level (MWh)': 95, 'Maximum charge rate (MW)': 50 }),
      },
    ),
    600 + 15 * 30,
  ],
  'wind that is held back for reserve': [
    supplied([60], {}, needs(15), {}, wind({ ...holds('r'), 'Reserve cost ($/MW)': { r: 2 } })),
    35 * 10 + 15 * 2,
  ],
  // `dear` covers `cheap` with at most 30 MW, so it makes the other 30 itself, which `cheap` covers.
  'cover for the loss of a unit': [
    supplied([60], holds('r'), needs(0, { 'Covers unit loss?': true }), {
      ...holds('r'),
      'Reserve limit (MW)': { r: 30 },
    }),
    30 * 10 + 30 * 50,
  ],
  'one shortfall for the amount and the loss': [
    supplied([60], {}, needs(50, { 'Covers unit loss?': true, ...soft(5) }), {
      ...holds('r'),
      'Reserve limit (MW)': { r: 30 },
    }),
    600 + 30 * 5,
  ],
  'a response time, shared with a quicker reserve': [
    supplied(
      [10],
      { ...holds('r', 'q'), 'Ramp up limit (MW)': 60 },
      {
        Reserves: {
          ...needs(25, { 'Response time (min)': 20, ...soft(3) }).Reserves,
          q: { 'Amount (MW)': 8, 'Response time (min)': 10 },
        },
      },
    ),
    100 + 13 * 3,
  ],
  // From 0 MW, output and three times the reserve fit in 60 MW.
  'a ramp factor': [
    supplied([40], { ...holds('r'), 'Ramp up limit (MW)': 60 }, needs(10, { 'Ramp factor': 3 })),
    30 * 10 + 10 * 50,
  ],
  'a reserve that takes no ramp': [
    supplied([60], { ...holds('r'), 'Ramp up limit (MW)': 60 }, needs(30, { 'Ramp factor': 0 })),
    600,
  ],
  'a regulation range and cost': [supplied([90], REGULATING, needs(5, { 'Regulation?': true })), 75 * 10 + 15 * 50 + 7],
  'a shortfall that is cheaper than regulating': [
    supplied([90], REGULATING, needs(5, { 'Regulation?': true, ...soft(20) })),
    900 + 100,
  ],
  'one MW for two parents': [
    supplied([90], holds('r'), {
      Reserves: { ...needs(0, { Parent: ['x', 'y'] }).Reserves, x: { 'Amount (MW)': 20 }, y: { 'Amount (MW)': 15 } },
    }),
    80 * 10 + 10 * 50,
  ],
  // Two hours may use 100, and the third half of that.
  'a limit by period': [
    supplied([60, 60, 60], {}, limited({ Units: { cheap: 1 }, Maximum: 100, 'Period (h)': 2 })),
    150 * 10 + 30 * 50,
  ],
  // An hour on burns 40, and saves 80 of the penalty. A MWh burns 10, and saves 20 where it costs 40 more.
  'a contract that pays for hours on': [
    supplied(
      [60],
      {},
      limited({ Units: { dear: 10 }, 'While on': { dear: 40 }, Minimum: 100, 'Penalty ($)': 2 }),
      OFF_BEFORE,
    ),
    600 + 60 * 2,
  ],
  "a profiled unit's water": [
    supplied([60, 60], {}, limited({ Units: { wind: 1 }, Maximum: 50 }), {}, wind()),
    70 * 10,
  ],
  "UnitCommitment.jl's daily energy": [supplied([60, 60], { 'Maximum daily energy (MWh)': 1200 }), 100 * 10 + 20 * 50],
  // 75 MW flow, and lose 5.
  'a line with losses': [supplied([72.5], {}, lossy()), 77.5 * 10],
  'the end of a loss curve': [supplied([120], { max: 200 }, lossy()), 104 * 10 + 24 * 50],
};

describe.each(Object.entries(CASES))('%s', (_, [grid, optimum]) => {
  it.each([1, 2])('costs what was worked out, in %i regions', async (regions) => {
    const solution = await solve(grid, { regions, gap: 0 });
    expect(solution.summary.cost / optimum).toBeCloseTo(1, regions === 1 ? 6 : 3);
    expect(solution.summary.lowerBound).toBeLessThan(optimum + 1e-3);
    expect(verifyResult(grid, fileOf(toResultFile(grid, solution))).violations).toEqual([]);
  });

  it('is the same when written, and as MPS', async () => {
    expect(readNative(parseJson(writeCase(grid)), new Warnings())).toEqual(grid);
    expect(await optimumByMps(grid)).toBeCloseTo(optimum, 4);
  });
});

it('prices the far end of a line with its marginal loss', async () => {
  const { prices } = await solve(CASES['a line with losses'][0]);
  expect(prices[1][0] / prices[0][0]).toBeCloseTo(1.06 / 0.94, 2);
});

it('warns of a loss above its curve', async () => {
  const { summary } = await solve(supplied([10], { min: 15, 'Must run?': true }, lossy()), { regions: 1 });
  expect(summary.warnings).toEqual([expect.stringMatching(/above its curve on line "ab", by up to 4.5 MW/)]);
});

it.each([
  ["a store's reserve, as far as its level lasts", ['Spinning reserve (MW)', 'r', 'battery'], 17, 'reserve duration'],
  ['wind that is held back for reserve', ['Spinning reserve (MW)', 'r', 'wind'], 16, 'maximum output'],
  ['cover for the loss of a unit', ['Spinning reserve (MW)', 'r', 'dear'], 29, 'cover for the loss of a unit'],
  ['a response time, shared with a quicker reserve', ['Spinning reserve (MW)', 'r', 'cheap'], 13, 'response time'],
  ['a ramp factor', ['Spinning reserve (MW)', 'r', 'cheap'], 11, 'ramp up limit'],
  ['a regulation range and cost', ['Spinning reserve (MW)', 'r', 'cheap'], 6, 'regulation range'],
  ["a profiled unit's water", ['Profiled production (MW)', 'wind'], 40, 'energy limit'],
  ['a line with losses', ['Line loss (MW)', 'ab'], 4, 'loss curve'],
])('the checker refuses too much or too little of %s', async (name, path, mw, rule) => {
  const [grid] = CASES[name];
  const result = toResultFile(grid, await solve(grid, { regions: 1 }));
  path.reduce((table, key) => table[key], result).fill(mw);
  expect(verifyResult(grid, fileOf(result)).violations.map((violation) => violation.rule)).toContain(rule);
});

it('tabulates limits and losses', async () => {
  const tableOf = async (name, file) =>
    resultTables(CASES[name][0], await solve(CASES[name][0], { regions: 1 })).get(file);
  expect(await tableOf('a contract that pays for hours on', 'energy-limits.csv')).toContain('limit,1,40,40,100,,-60');
  expect(await tableOf('a line with losses', 'losses.csv')).toContain('ab,1,5');
});

describe('refuses', () => {
  it.each([
    [() => supplied([1], {}, lossy({ 'Loss curve flow (MW)': [0, 1] })), /line "ab": "Loss curve flow \(MW\)" needs/],
    [
      () => supplied([1], {}, lossy({ ...CURVE, 'Loss curve loss (MW)': [1, 2, 8] })),
      /begins at a flow of 0 and a loss of 0/,
    ],
    [() => supplied([1], {}, limited({ Units: { cheep: 1 }, Maximum: 1 })), /energy limit "limit": "Units": .*"cheap"/],
    [() => supplied([1], {}, limited({ Units: { cheap: 1 }, Maximum: 1, 'Period (h)': 1.5 })), /not a whole number/],
    [
      () => supplied([1], {}, limited({ 'While on': { wind: 1 }, Maximum: 1 }), {}, wind()),
      /profiled unit, which has no status/,
    ],
    [() => supplied([1], {}, needs(1, { Type: 'down', 'Covers unit loss?': true })), /a down reserve cannot/],
    [() => supplied([1], {}, needs(1, { Parent: ['r'] })), /its own ancestor/],
    [
      () => supplied([1], {}, { ...needs(1), ...battery() }, {}, { battery: unit(1, holds('r')) }),
      /so does a unit of this name/,
    ],
  ])('a bad file: %#', (read, message) => expect(read).toThrow(message));

  it('a limit that its units cannot keep', async () => {
    const grid = supplied([60], {}, limited({ Units: { cheap: 2 }, Minimum: 300 }));
    await expect(solve(grid)).rejects.toThrow(
      '"limit" asks for at least 300 in steps 1 to 1, and its units can use at most 200',
    );
  });

  it("a limit across the user's regions, and draws its own around it", async () => {
    const grid = supplied([60], {}, limited({ Units: { cheap: 1, dear: 1 }, Maximum: 99 }));
    const partition = ['x', 'y'].map((name, bus) => ({ name, buses: [bus] }));
    await expect(solve(grid, { partition })).rejects.toThrow('has units in regions "x", "y"');
    expect(partitionGrid(grid, 2)).toMatchObject([{ buses: [0, 1] }]);
  });
});

describe('an energy limit on a rolling horizon', () => {
  const settings = { ...DEFAULT_SETTINGS, mode: 'central' };
  const solveOne = (problem) => solve(problem.grid, { mode: 'central', regions: 1 }).then(withAmendments(problem));
  const withAmendments =
    ({ amendments }) =>
    (solution) => ({ ...solution, summary: { ...solution.summary, ...amendments } });
  // Water is worth most in a period's first hour, so a run that forgot what was used would spend it again.
  const water = (keys) =>
    supplied(
      [140, 130, 120, 110],
      {},
      limited({ Units: { wind: 1 }, 'Period (h)': 4, ...keys }),
      {},
      wind({ 'Cost ($/MW)': [0, 1, 2, 3] }),
    );

  async function replayed(grid, options) {
    const replay = await simulate(
      grid,
      { outages: [], partition: partitionGrid(grid, 1), settings, horizonHours: 4, ...options },
      solveOne,
    );
    const result = toResultFile(replay.grid, replay.solution);
    expect(verifyResult(replay.data, fileOf(result)).violations).toEqual([]);
    return result;
  }

  it('keeps its place on the clock, and counts what was used', async () => {
    const result = await replayed(water({ Maximum: 80 }), { hours: 10 });
    const used = result['Energy limit use'].limit;
    expect([used[3], used[7]]).toEqual([expect.closeTo(80, 4), expect.closeTo(80, 4)]);
    expect(used[9]).toBeGreaterThan(40);
  });

  it('turns soft when an outage puts it out of reach', async () => {
    const result = await replayed(water({ Minimum: 150 }), { hours: 4, outages: [{ name: 'wind', hour: 2 }] });
    expect(result.Summary.softenedLimits).toEqual(['limit']);
    expect(result['Energy limit miss'].limit[3]).toBeCloseTo(-70, 4);
  });

  it('is handed from plan to plan', async () => {
    const grid = water({ Maximum: 80 });
    const planAt = async (hour, previous) => {
      const known = {
        grid,
        partition: partitionGrid(grid, 1),
        settings,
        horizonHours: 4,
        startMs: 0,
        outages: [],
        forecasts: [],
      };
      const { problem, draft } = planRun({ ...known, nowMs: hour * HOUR_MS, previous });
      return toPlan(draft, `run-${hour}`, toResultFile(problem.grid, await solveOne(problem)));
    };
    const second = await planAt(2, await planAt(0));
    expect(second.initialState.energyLimits).toEqual([{ name: 'limit', elapsedHours: 2, used: expect.closeTo(70, 4) }]);
    expect(second['Profiled production (MW)'].wind.slice(0, 2)).toEqual([expect.closeTo(10, 4), expect.closeTo(0, 4)]);
    expect(verifyResult(grid, fileOf(second)).violations).toEqual([]);
  });
});
