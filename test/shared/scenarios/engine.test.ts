import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { networksByStep } from '../../../shared/grid/network.ts';
import { withProbabilities } from '../../../shared/grid/scenarios.ts';
import { scenarioCases, stacked, withSharedSteps } from '../../../shared/grid/stack.ts';
import { emptySchedule } from '../../../shared/resources/schedule-tables.ts';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { rescue } from '../../../shared/study/rescue.ts';
import { checkedRun } from '../engine/checked-run.ts';
import { optimumByMps, solve } from '../engine/engine.ts';
import { randomCase } from '../engine/random-case.ts';
import { fileOf } from '../formats/samples.ts';
import { seeded } from '../grid/build.ts';
import { utilityCase } from '../resources/utility-cases.ts';
import { calm, cold, near } from './samples.ts';

/** Three scenarios of unlike weights, that differ in loads, wind, fuel prices, ramps and line limits. */
function uncertain(grid, seed) {
  const random = seeded(seed);
  const cases = [0, 1, 2].map(() => {
    const [load, fuel, room] = [random(0.6, 1.3), random(0.8, 1.25), random(1, 1.4)];
    const times = (series, factor) => series.map((value) => value * factor);
    return {
      ...grid,
      buses: grid.buses.map((bus) => ({ ...bus, loadMw: times(bus.loadMw, load) })),
      profiled: grid.profiled.map((unit) => ({
        ...unit,
        maxMw: times(unit.maxMw, 2 - load).map((mw, t) => Math.max(mw, unit.minMw[t])),
      })),
      lines: grid.lines.map((line) => ({ ...line, normalLimitMw: times(line.normalLimitMw, room) })),
      thermal: grid.thermal.map((unit, g) => ({
        ...unit,
        rampUpMw: unit.rampUpMw * room,
        shutdownLimitMw: unit.shutdownLimitMw * (2.4 - room),
        curve: unit.curve.map(({ mw, cost }) => ({ mw, cost: times(cost, g % 2 ? fuel : 1) })),
      })),
    };
  });
  return stacked(cases, { scenarios: withProbabilities([1, 6, 2].map((weight, s) => ({ name: `s${s}`, weight }))) });
}

it.each([
  { mode: 'central' },
  { mode: 'async' },
  { mode: 'sync' },
  { coupling: 'tie-line' },
  { method: 'paper', coupling: 'tie-line', maxIterations: 30 },
])('the peaker starts on both days, and each has its own prices, with %o', async (settings) => {
  const grid = await readCase(fileOf([calm(), cold()]));
  const result = toResultFile(grid, await solve(grid, settings));
  expect(result.Summary).toMatchObject({ cost: expect.closeTo(3300, 1), steps: 3, priceQuality: 'exact' });
  expect(result.Summary.lowerBound).toBeLessThanOrEqual(3300.001);
  expect([result.calm, result.cold]).toMatchObject(
    [
      [2900, 10],
      [4500, 40],
    ].map(([cost, price]) => ({
      Summary: { cost: expect.closeTo(cost, 1), lowerBound: null },
      'Is on': { peaker: [0, 0, 1] },
      'Price ($/MW)': { b: near([10, 10, price], 0) },
    })),
  );
});

const plain = (seed) => uncertain(randomCase(seed).grid, seed);
const utility = (seed) => uncertain(utilityCase(seed), seed);
/** The first schedule will do. */
const HASTY = { searchGap: 1 };

describe.each([
  ['plain', plain, {}, [1, 2, 6, 7]],
  ['plain, in sync', plain, { mode: 'sync' }, [21]],
  ['plain, by tie lines', plain, { ...HASTY, coupling: 'tie-line' }, [7]],
  ["with a utility's rules", utility, HASTY, [7]],
  ['plain, with a kept hour', (seed) => withSharedSteps(plain(seed), 1), {}, [4, 6, 7]],
  ["with a utility's rules and a kept hour", (seed) => withSharedSteps(utility(seed), 1), HASTY, [4]],
])('on a random grid in three scenarios, %s', (_, make, settings, seeds) => {
  it.each(seeds)('seed %i is valid, and bound <= optimum <= cost', async (seed) => {
    const { optimum, tolerance, cost, coordinatorCost } = await checkedRun(make(seed), settings);
    expect(cost).toBeLessThanOrEqual(coordinatorCost + tolerance);
    if (settings.searchGap) return;
    expect(cost).toBeLessThanOrEqual(1.04 * optimum);
    expect(coordinatorCost).toBeLessThan(cost + tolerance);
  });
});

it.each([1, 2, 4])(
  'seed %i: each scenario costs what it does as an ordinary case on the common commitments',
  async (seed) => {
    const grid = seed % 2 ? utility(seed) : plain(seed);
    const exact = { mode: 'central', gap: 0 };
    const { schedule, summary } = await solve(grid, exact);
    let foresight = 0;
    for (const [s, one] of scenarioCases(grid).entries()) {
      const thermal = one.thermal.map((unit, g) => ({
        ...unit,
        fixedStatus: schedule.on[g].slice(0, one.steps).map(Boolean),
      }));
      expect((await solve({ ...one, thermal }, exact)).summary.cost).toBeCloseTo(summary.scenarios[s].cost, 1);
      foresight += summary.scenarios[s].probability * (await solve(one, exact)).summary.cost;
    }
    expect(foresight).toBeLessThanOrEqual(summary.cost + 0.05);
  },
);

it('scenarios that are all alike cost what one does', async () => {
  const { grid } = randomCase(9);
  const scenarios = withProbabilities([
    { name: 'a', weight: 99 },
    { name: 'b', weight: 1 },
  ]);
  expect(await optimumByMps(stacked([grid, grid], { scenarios }))).toBeCloseTo(await optimumByMps(grid), 3);
});

it('a run that is cut off still gives one commitment, and one dispatch in the kept hour', async () => {
  const grid = withSharedSteps(await readCase(fileOf([calm(), cold()])), 1);
  const schedule = {
    ...emptySchedule(grid),
    on: [
      [1, 1, 1, 1, 1, 1],
      [0.5, 0, 0, 0, 0, 0.3],
    ],
    thermalMw: [
      [10, 0, 0, 55, 0, 0],
      [50, 0, 0, 5, 0, 0],
    ],
  };
  const rescued = rescue(grid, networksByStep(grid), { schedule, prices: [], reservePrices: [] });
  expect(rescued.verdict.violations).toEqual([]);
  expect(rescued.schedule.on[1]).toEqual([1, 0, 1, 1, 0, 1]);
});
