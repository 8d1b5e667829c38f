import { describe, expect, it } from 'vitest';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { solve } from './engine.ts';
import { randomCase } from './random-case.ts';

/** The most that several regions may cost, over the optimum. */
const CEILING = 1.02;

const seeds = (first, count) => Array.from({ length: count }, (_, i) => first + i);

describe.each([
  ['async', { mode: 'async' }, seeds(1, 12)],
  ['sync', { mode: 'sync' }, seeds(21, 4)],
  ['tie-line', { coupling: 'tie-line' }, seeds(31, 4)],
])('on a random small grid, %s', (_, settings, chosen) => {
  it.each(chosen)('seed %i is valid, and bound <= central optimum <= cost <= its ceiling', async (seed) => {
    const { grid, regions } = randomCase(seed);
    const central = await solve(grid, { mode: 'central', gap: 0 });
    const { schedule, summary } = await solve(grid, { regions, gap: 0.002, ...settings });
    const tolerance = 1e-6 * central.summary.cost;
    for (const verdict of [checkSchedule(grid, central.schedule), checkSchedule(grid, schedule)]) {
      expect(verdict.violations).toEqual([]);
    }
    expect(central.summary.gap).toBeLessThan(1e-6);
    expect(summary.lowerBound).toBeLessThanOrEqual(central.summary.cost + tolerance);
    expect(summary.cost).toBeGreaterThanOrEqual(central.summary.cost - tolerance);
    expect(summary.cost).toBeLessThanOrEqual(CEILING * central.summary.cost);
  });
});
