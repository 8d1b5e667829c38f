import { isDeepStrictEqual } from 'node:util';
import type { Solution } from '../../shared/grid/solution.ts';
import { orIncumbent } from '../../shared/operations/incumbent.ts';
import { readEarlierPlan } from '../../shared/operations/plan.ts';
import { grids } from '../catalog/grids.ts';
import { currentPlan, headingOf } from '../catalog/plans.ts';
import type { RunRecord } from '../catalog/runs.ts';
import type { RunInput } from './input.ts';

/** The better of what a re-plan has found and the grid's plan. A study has only what it found. */
export async function orPlanInForce(run: RunRecord, input: RunInput, found: Solution): Promise<Solution> {
  const { problem, draft, basis } = input;
  const record = draft && (await grids.get(run.grid));
  const plan = record && (await currentPlan(record));
  const earlier = plan && readEarlierPlan(plan, problem.grid, Date.parse(draft.from));
  if (!earlier) return found;
  const isUnchanged = isDeepStrictEqual((await headingOf(plan.runId, record)).basis, basis);
  return orIncumbent(problem.grid, found, { ...earlier, isUnchanged });
}
