import { logger } from '#platform/telemetry.ts';
import type { Role } from '../role.ts';
import { endRun } from './lifecycle.ts';
import type { Step } from './step.ts';

export type FailedStep = Step & { failure: { Error: string } };

/** Ends a run whose step failed on every retry, so that it neither reads as running nor goes on iterating. */
export async function abandonRun(role: Role, { runId, next = 'prepare', failure }: FailedStep) {
  logger.error('run abandoned', { runId, step: next, cause: failure.Error });
  const message = `the run's ${next} step failed again and again (${failure.Error}); its function's log has the cause`;
  await endRun(role, runId, { status: 'failed', message });
  return { runId };
}
