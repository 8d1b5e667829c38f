import { prepare } from '../../shared/study/prepare.ts';
import { ports } from '../aws/ports.ts';
import { logger } from '../aws/telemetry.ts';
import { existingGrid, grids } from '../catalog/grids.ts';
import { type RunRecord, runs, workIdOf } from '../catalog/runs.ts';
import { draftPlan } from '../runs/draft.ts';
import { loadInput, type RunInput, storeInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { limitsFor } from '../runs/limits.ts';
import { withoutSchedule } from '../runs/no-schedule.ts';
import { lostClaim } from '../runs/plan-claim.ts';
import type { Step } from '../runs/step.ts';
import { WHOLE_GRID } from '../whole-grid.ts';

/** Hands each region its own part of the case, and starts the regions. */
export async function handler({ runId }: Step): Promise<Step> {
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  const workId = workIdOf(run);
  let input: RunInput | undefined;
  try {
    input = await inputOf(run);
    if (!input) return { runId, next: 'end' };
    await prepare(workId, input.problem, ports, limitsFor(input.problem.settings, input.problem.partition.length));
  } catch (error) {
    return withoutSchedule(run, error, input);
  }
  logger.info('prepared', { runId, regions: input.problem.partition.length });
  if ((await runs.get(runId))?.status === 'running')
    return { runId, workId, offer: input.draft && {}, next: 'monitor' };
  await WHOLE_GRID.stopRegions(run);
  return { runId, next: 'end' };
}

/** A study comes with its input. A re-plan's is made here, once: a retry must prepare the very same problem. */
async function inputOf(run: RunRecord): Promise<RunInput | undefined> {
  if (run.inputKey !== undefined) return loadInput(run);
  const record = await grids.get(run.grid);
  const lost = lostClaim(record, run.runId);
  if (lost) {
    await endRun(WHOLE_GRID, run.runId, { status: lost });
    return undefined;
  }
  const input = await draftPlan(existingGrid(run.grid, record));
  const inputKey = await storeInput(run.runId, input);
  await runs.change(run.runId, (stored) => stored && { ...stored, inputKey });
  return input;
}
