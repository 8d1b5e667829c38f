import { describe, expect, it } from 'vitest';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { fileOf } from '../formats/samples.ts';
import { utilityCase } from '../resources/utility-cases.ts';
import { optimumByMps, solve, watchedRun } from './engine.ts';

const seeds = (first, count) => Array.from({ length: count }, (_, i) => first + i);

describe.each([
  ['async', { mode: 'async' }, seeds(1, 3)],
  ['sync', { mode: 'sync' }, [41]],
  ['tie-line', { coupling: 'tie-line' }, [51]],
  ["the paper's method", { method: 'paper', coupling: 'tie-line', maxIterations: 30 }, [61]],
])("on a random grid with every rule of a utility's day, %s", (_, settings, chosen) => {
  it.each(chosen)('seed %i is valid, and bound <= optimum <= cost', async (seed) => {
    const grid = utilityCase(seed);
    const optimum = await optimumByMps(grid);
    const tolerance = 1e-6 * optimum + 0.05;
    expect((await solve(grid, { mode: 'central', gap: 0 })).summary.cost).toBeCloseTo(optimum, 1);
    const { faults, coordinatorCost, ...solution } = await watchedRun(grid, { searchGap: 0.02, ...settings });
    const { cost, lowerBound } = solution.summary;
    expect(faults).toEqual([]);
    expect(verifyResult(grid, fileOf(toResultFile(grid, solution))).violations).toEqual([]);
    expect(lowerBound).toBeLessThanOrEqual(optimum + tolerance);
    expect(cost).toBeGreaterThanOrEqual(optimum - tolerance);
    expect(cost).toBeLessThanOrEqual((settings.method ? 1.2 : 1.04) * optimum);
    expect(Math.abs(coordinatorCost - cost)).toBeLessThan(tolerance);
  });
});
