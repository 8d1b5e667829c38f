import { expect } from 'vitest';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { fileOf } from '../formats/samples.ts';
import { optimumByMps, solve, watchedRun } from './engine.ts';

/** Expects central mode to reach the optimum, and a run in regions to be valid, with bound <= optimum <= cost. */
export async function checkedRun(grid, settings) {
  const optimum = await optimumByMps(grid);
  const tolerance = 1e-6 * Math.abs(optimum) + 0.05;
  expect((await solve(grid, { mode: 'central', gap: 0 })).summary.cost).toBeCloseTo(optimum, 1);
  const { faults, coordinatorCost, ...solution } = await watchedRun(grid, { searchGap: 0.02, ...settings });
  const { cost, lowerBound } = solution.summary;
  expect(faults).toEqual([]);
  expect(verifyResult(grid, fileOf(toResultFile(grid, solution))).violations).toEqual([]);
  expect(lowerBound).toBeLessThanOrEqual(optimum + tolerance);
  expect(cost).toBeGreaterThanOrEqual(optimum - tolerance);
  return { optimum, tolerance, cost, coordinatorCost };
}
