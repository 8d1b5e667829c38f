import { ports } from '#platform/ports.ts';
import { InputError, NoScheduleError } from '../../shared/errors.ts';
import { type RunRecord, runs, workIdOf } from '../catalog/runs.ts';
import { WHOLE_GRID } from '../whole-grid.ts';
import { type RunInput, softerProblemOf } from './input.ts';
import { endRun } from './lifecycle.ts';
import { isSettlingRequested } from './settle-request.ts';
import type { Step } from './step.ts';

/**
 * The step that follows an attempt with no schedule. The reason may quote a unit's limits, so it goes into the run's
 * record, and never into a log or the execution's history. Any other error is thrown on, to be retried.
 */
export async function withoutSchedule(run: RunRecord, error: unknown, input?: RunInput): Promise<Step> {
  if (!(error instanceof NoScheduleError || error instanceof InputError)) throw error;
  const { runId } = run;
  const status = error instanceof NoScheduleError ? error.status : 'failed';
  if (error instanceof NoScheduleError && input && softerProblemOf(input) && (await mayStartOver(run))) {
    await WHOLE_GRID.stopRegions(run);
    await runs.change(runId, (stored) => stored && { ...stored, softened: Number(run.softened ?? 0) + 1 });
    return { runId, next: 'prepare' };
  }
  await endRun(WHOLE_GRID, runId, { status, message: error.message, progress: await WHOLE_GRID.progressOf(run) });
  return { runId, next: 'end' };
}

/** Not once its time is up, or the user has asked it to end. */
async function mayStartOver(run: RunRecord): Promise<boolean> {
  const hasTime = Date.now() < run.startedMs + 1000 * run.timeLimitSeconds;
  return hasTime && !(await isSettlingRequested(workIdOf(run), ports.store));
}
