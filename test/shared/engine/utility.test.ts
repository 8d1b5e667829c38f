import { describe, expect, it } from 'vitest';
import { utilityCase } from '../resources/utility-cases.ts';
import { checkedRun } from './checked-run.ts';

const seeds = (first, count) => Array.from({ length: count }, (_, i) => first + i);

describe.each([
  ['async', { mode: 'async' }, seeds(1, 3)],
  ['sync', { mode: 'sync' }, [41]],
  ['tie-line', { coupling: 'tie-line' }, [51]],
  ["the paper's method", { method: 'paper', coupling: 'tie-line', maxIterations: 30 }, [61]],
])("on a random grid with every rule of a utility's day, %s", (_, settings, chosen) => {
  it.each(chosen)('seed %i is valid, and bound <= optimum <= cost', async (seed) => {
    const { optimum, tolerance, cost, coordinatorCost } = await checkedRun(utilityCase(seed), settings);
    expect(cost).toBeLessThanOrEqual((settings.method ? 1.2 : 1.04) * optimum);
    expect(Math.abs(coordinatorCost - cost)).toBeLessThan(tolerance);
  });
});
