/** What the scenarios were worth. */

import { InputError, NoScheduleError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { expected, inEvery } from '../grid/scenarios.ts';
import type { Solution } from '../grid/solution.ts';
import { meanCase, scenarioCases } from '../grid/stack.ts';
import type { Problem } from './problem.ts';
import { partitionForWindow } from './regions.ts';

/**
 * Solves the mean forecast, then all scenarios on its commitments, and then each scenario by itself. Every run has the
 * problem's regions and settings.
 */
export async function withComparison(
  problem: Pick<Problem, 'grid' | 'partition' | 'settings'>,
  solved: Solution,
  solve: (problem: Problem) => Promise<Solution>,
): Promise<Solution> {
  const { grid, partition, settings } = problem;
  const { summary } = solved;
  const gaps: (number | null)[] = [];
  const attempt = async (one: Case) => {
    try {
      const solution = await solve({ grid: one, partition: partitionForWindow(partition, one), settings });
      gaps.push(solution.summary.gap);
      return solution;
    } catch (error) {
      if (error instanceof NoScheduleError) return undefined;
      throw error;
    }
  };
  const on = (await attempt(meanCase(grid)))?.schedule.on;
  const thermal = on && grid.thermal.map((unit, g) => ({ ...unit, fixedStatus: inEvery(grid, on[g].map(Boolean)) }));
  const held = thermal && (await attempt({ ...grid, thermal }));
  const foreseen: number[] = [];
  for (const [s, one] of scenarioCases(grid).entries()) {
    // The common commitments are open to a scenario that is known, too.
    foreseen.push(Math.min((await attempt(one))?.summary.cost ?? Number.NaN, summary.scenarios?.[s].cost ?? Infinity));
  }
  const [perfect] = expected(grid, foreseen);
  const comparison = {
    meanForecastCost: held?.summary.cost ?? null,
    perfectForesightCost: Number.isNaN(perfect) ? null : perfect,
    gap: gaps.length === 0 || gaps.includes(null) ? null : Math.max(...(gaps as number[])),
  };
  return { ...solved, summary: { ...summary, comparison } };
}

export function requireScenarios({ scenarios }: Case): void {
  if (!scenarios) throw new InputError('--compare says what scenarios were worth, and this case has only one');
}
