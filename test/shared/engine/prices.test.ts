import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { renderReport } from '../../../shared/report/render.ts';
import { readResult, writeResult } from '../../../shared/results/result-file.ts';
import { buildCase } from '../grid/build.ts';
import { run, solve, watchedRun } from './engine.ts';

const partition = [0, 1].map((bus) => ({ name: `R${bus}`, buses: [bus] }));
const quiet = Array(20).fill(70);

/** 100 MW at 10 $/MW in one region, and 100 MW at 70 in the other. */
const twoUnits = (loadsMw, cheap = {}, more = {}) =>
  buildCase({
    steps: loadsMw.length,
    loads: [loadsMw.map(() => 50), loadsMw.map((mw) => mw - 50)],
    lines: [[0, 1]],
    thermal: [
      { bus: 0, price: 10, ...cheap },
      { bus: 1, price: 70 },
    ],
    ...more,
  });

it.each([
  ['its marginal unit, however little that runs', 100.02, 70],
  ['the penalty, where it sheds', 201, 1000],
  ['the penalty, however little it sheds', 200.02, 1000],
])('prices a step at %s', async (_, loadMw, price) => {
  const { prices, summary } = await solve(twoUnits([loadMw, ...quiet]), { partition });
  expect(summary.priceQuality).toBe('exact');
  for (const bus of prices) {
    expect(bus[0] / price).toBeCloseTo(1, 2);
    expect(bus[1]).toBeCloseTo(10, 1);
  }
});

it('after a search, prices a load that falls exactly between two units at the cheaper', async () => {
  const { prices } = await solve(twoUnits([100, ...quiet]), { partition, searchGap: 0 });
  expect(prices[0][0]).toBeCloseTo(10, 1);
});

/**
 * The reserve lacks 0.03 MW in the first step, so a MW there costs the dear unit's 70 and the shortfall's 400. The cheap
 * unit's ramp lacks 0.02 MW in the third, so a MW more in the second would save 60 there, and cost 10.
 */
const steep = twoUnits(
  [150, 65, 95.02, 70],
  { initialMw: 100, rampUpMw: 30, must: true },
  { reserves: [[50.03, 0, 0, 0]] },
);
steep.reserves[0].shortfallPenalty.fill(400);
const STEEP_PRICES = [470, -50, 70, 10];
const errorOf = ({ prices }) =>
  Math.max(...prices.flatMap((bus) => bus.map((price, t) => Math.abs(price / STEEP_PRICES[t] - 1))));

it.each([{ mode: 'async' }, { mode: 'sync' }, { mode: 'central' }, { coupling: 'tie-line' }])(
  'finds steep prices behind a fraction of a MW, with %o',
  async (settings) => {
    const solution = await solve(steep, { partition, searchGap: 0.01, ...settings });
    expect(solution.summary.priceQuality).toBe('exact');
    expect(errorOf(solution)).toBeLessThan(0.01);
    expect(solution.reservePrices[0][0] / 400).toBeCloseTo(1, 2);
    expect(solution.summary.warnings.join()).not.toContain('rough');
  },
);

it.each([1, 2, 3, 4])(
  'agrees on a schedule that balances, though regions were iterating when the prices passed, on seed %i',
  async (seed) => {
    const buses = range(5);
    const mw = range(41).map((k) => 2.5 * k);
    const grid = buildCase({
      steps: 6,
      loads: buses.map((bus) => [40, 52, 61, 70, 66, 47].map((loadMw) => loadMw + bus)),
      lines: buses.slice(1).map((bus) => [bus - 1, bus]),
      thermal: buses.map((bus) => ({
        bus,
        must: true,
        curve: new Array(6).fill({ mw, cost: mw.map((at) => at * (10 + bus + at / 20)) }),
      })),
    });
    const own = buses.map((bus) => ({ name: `R${bus}`, buses: [bus] }));
    const { summary, coordinatorCost } = await watchedRun(grid, { partition: own, seed, jitterSeconds: 0.03 });
    // Whoever merges the parts would have to shed what they lack.
    expect(summary.cost).toBeCloseTo(coordinatorCost, 4);
  },
);

it('prices a re-plan anew', async () => {
  const warmStart = await solve(twoUnits([140, 70, 80, 70], {}, { reserves: [0] }), { partition });
  const solution = await solve(steep, { partition, warmStart });
  expect(solution.summary.priceQuality).toBe('exact');
  expect(errorOf(solution)).toBeLessThan(0.01);
});

describe('a run that is cut short', async () => {
  const { pathSeconds } = await run(steep, { partition, searchGap: 0.01 });
  const shares = [0.15, 0.3, 0.5, 0.7, 0.9];
  const byTime = [];
  for (const share of shares)
    byTime.push(await solve(steep, { partition, searchGap: 0.01, timeLimitSeconds: share * pathSeconds }));

  function expectHonest(solutions) {
    for (const solution of solutions) {
      const { priceQuality, warnings } = solution.summary;
      if (errorOf(solution) > 0.02) expect(priceQuality).toBe('rough');
      expect(warnings.join().includes('The prices are rough')).toBe(priceQuality === 'rough');
    }
  }

  it('by time never calls a wrong price exact', () => {
    expect(errorOf(byTime[0])).toBeGreaterThan(0.02);
    expectHonest(byTime);
  });

  it('by a silent region never does', async () => {
    const faults = { jitterMs: 20, silent: { region: 1, fromSequence: 120 } };
    const solution = await solve(steep, { partition, searchGap: 0, replay: { faults } });
    expect(solution.summary).toMatchObject({ status: 'degraded', priceQuality: 'rough' });
    expectHonest([solution]);
  });

  it('warns beside the prices of its report, also once its result has been read back', () => {
    const bytes = new TextEncoder().encode(writeResult(steep, byTime[0]));
    const read = readResult({ name: 'result.json', bytes }, steep);
    expect(read.summary.priceQuality).toBe('rough');
    // Among the warnings, and beside the energy prices and the reserve prices.
    expect(renderReport(steep, read).split('The prices are rough').length - 1).toBeGreaterThanOrEqual(3);
  });
});
