import { cancel } from '../../shared/coordinator/open.ts';
import { readProgress } from '../../shared/coordinator/outcome.ts';
import type { Progress, Solution } from '../../shared/grid/solution.ts';
import { finish } from '../../shared/study/finish.ts';
import { ports } from '../aws/ports.ts';
import { type RunRecord, workIdOf } from '../catalog/runs.ts';
import { role } from '../role.ts';
import { orPlanInForce } from './incumbent.ts';
import type { RunInput } from './input.ts';

/** Undefined until the run is prepared, and once its working items have expired. */
export function progressOf(run: RunRecord): Promise<Progress | undefined> {
  return role ? role.progressOf(run) : readProgress(workIdOf(run), ports.store, run.endedMs);
}

export function stopRegions(run: RunRecord): Promise<void> {
  return role ? role.stopRegions(run) : cancel(workIdOf(run), ports);
}

/** Gathers and checks the best schedule so far. It writes nothing, so a run can go on after it. */
export async function bestSoFar(run: RunRecord, input: RunInput): Promise<Solution> {
  return orPlanInForce(run, input, await finish(workIdOf(run), input.problem, ports));
}
