import { describe, expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { optimumByMps, solve } from './engine.ts';

const partition = [
  { name: 'plant', buses: [0, 1] },
  { name: 'town', buses: [2] },
];

/** A unit of 1,000 MW behind a line of 100, which costs 2,000 an hour to keep on and 10 $/MW. The town's costs 50. */
const gridOf = (unit = {}, line = {}) =>
  buildCase({
    loads: [0, 0, 300],
    lines: [
      [0, 1, 1, { normal: 100, ...line }],
      [1, 2],
    ],
    thermal: [
      { bus: 0, curve: [{ mw: [0, 1000], cost: [2000, 12_000] }], ...unit },
      { bus: 2, max: 500, price: 50, must: true },
    ],
  });

describe('a large unit behind a small line', () => {
  it('is proven to cost all of its running, where a relaxation would pay a tenth', async () => {
    const { summary, prices } = await solve(gridOf(), { partition });
    expect(summary.cost).toBeCloseTo(2000 + 100 * 10 + 200 * 50, 1);
    expect(summary.gap).toBeLessThan(0.002);
    expect(prices.flat()).toEqual([10, 50, 50].map((price) => expect.closeTo(price, 1)));
  });

  it.each([
    ['must spill what it cannot ramp down', { initialMw: 400, rampDownMw: 250, shutdownLimitMw: 0 }, {}],
    ['has a minimum that the line cannot carry', { curve: [{ mw: [101, 1000], cost: [1000, 9990] }] }, {}],
    ['does better to overload the line', {}, { overflowPenalty: [20] }],
  ])('reaches the optimum, with a bound below it, when it %s', async (_, unit, line) => {
    const grid = gridOf(unit, line);
    const [{ summary }, optimum] = [await solve(grid, { partition }), await optimumByMps(grid)];
    expect(summary.cost / optimum).toBeCloseTo(1, 4);
    expect(summary.lowerBound).toBeLessThanOrEqual(optimum + 1e-3);
  });
});
