import { NoScheduleError } from '../../shared/errors.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { writeResult } from '../../shared/results/result-file.ts';
import { bucket } from '../aws/ports.ts';
import { logger } from '../aws/telemetry.ts';
import { type RunRecord, runObject, runs } from '../catalog/runs.ts';
import { bestSoFar } from '../runs/best-so-far.ts';
import { loadInput, planInputOf, type RunInput } from '../runs/input.ts';
import { endRun, resultOf } from '../runs/lifecycle.ts';
import { withoutSchedule } from '../runs/no-schedule.ts';
import { offerPlan, publishPlan } from '../runs/publish.ts';
import type { Step } from '../runs/step.ts';
import { WHOLE_GRID } from '../whole-grid.ts';

/** Gathers and checks the best schedule, and stores it: as the run's result, or as a provisional plan. */
export async function handler(step: Step): Promise<Step> {
  const { runId } = step;
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  if (step.next === 'offer') return { ...step, next: 'monitor', offer: await offer(run, step) };
  const input = await loadInput(run);
  try {
    await deliver(run, input, await bestSoFar(run, input));
    return { runId, next: 'end' };
  } catch (error) {
    return withoutSchedule(run, error, input);
  }
}

/** The status changes last, so whoever sees it can fetch the result and the plan. */
async function deliver(run: RunRecord, input: RunInput, solution: Solution): Promise<void> {
  const { runId } = run;
  const [{ grid }, planInput] = [input.problem, planInputOf(input)];
  await bucket.put(runObject(runId, 'result.json'), writeResult(grid, solution), 'application/json');
  const lost = planInput && (await publishPlan(run, planInput, grid, solution));
  await endRun(
    WHOLE_GRID,
    runId,
    lost ? { status: lost } : { ...resultOf(solution.summary), progress: await WHOLE_GRID.progressOf(run) },
  );
}

/** Returns the terms of the next offer. One that fails is left out, and the run goes on. */
async function offer(run: RunRecord, step: Step): Promise<Step['offer']> {
  const beganMs = Date.now();
  try {
    const input = await loadInput(run);
    const planInput = planInputOf(input);
    if (planInput) await offerPlan(run, planInput, input.problem.grid, await bestSoFar(run, input));
  } catch (error) {
    // The reason for having no schedule may quote a unit's limits.
    logger.warn('no provisional plan', { runId: run.runId, ...(!(error instanceof NoScheduleError) && { error }) });
  }
  // The monitor waits during an offer, and each adds to the execution's history, so they get a share of the time.
  const nowMs = Date.now();
  return {
    ...step.offer,
    notBeforeMs: nowMs + Math.ceil(Math.max(2 * (nowMs - beganMs), (nowMs - run.startedMs) / 20)),
  };
}
