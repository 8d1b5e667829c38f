import { ports } from '#platform/ports.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { finish } from '../../shared/study/finish.ts';
import { type RunRecord, workIdOf } from '../catalog/runs.ts';
import { orPlanInForce } from './incumbent.ts';
import type { RunInput } from './input.ts';

/** Gathers and checks the best schedule so far. It writes nothing, so a run can go on after it. */
export async function bestSoFar(run: RunRecord, input: RunInput): Promise<Solution> {
  return orPlanInForce(run, input, await finish(workIdOf(run), input.problem, ports));
}
