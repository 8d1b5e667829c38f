import type { Limits } from '../../shared/protocol/ports.ts';
import { prepare } from '../../shared/study/prepare.ts';
import type { Problem } from '../../shared/study/problem.ts';
import { environment } from '../aws/environment.ts';
import { ports } from '../aws/ports.ts';
import { logger } from '../aws/telemetry.ts';
import { existingGrid, grids } from '../catalog/grids.ts';
import { type RunRecord, runs, workIdOf } from '../catalog/runs.ts';
import { draftPlan } from '../runs/draft.ts';
import { stopChains } from '../runs/engine.ts';
import { loadInput, type RunInput, storeInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { withoutSchedule } from '../runs/no-schedule.ts';
import { lostClaim } from '../runs/plan-claim.ts';
import type { Step } from '../runs/step.ts';
import { STEP_TIMEOUT_SECONDS } from '../runs/timing.ts';

const REGION_SOLVE_MS = 20_000;
/** The solver's own limit can overrun, and the function must still write what it found. */
const CENTRAL_SOLVE_MS = 0.8 * STEP_TIMEOUT_SECONDS * 1000;

/** Hands each region its own part of the case, and starts the chains. */
export async function handler({ runId }: Step): Promise<Step> {
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  const workId = workIdOf(run);
  let input: RunInput | undefined;
  try {
    input = await inputOf(run);
    if (!input) return { runId, next: 'end' };
    await prepare(workId, input.problem, ports, limitsFor(input.problem));
  } catch (error) {
    return withoutSchedule(run, error, input);
  }
  logger.info('prepared', { runId, regions: input.problem.partition.length });
  if ((await runs.get(runId))?.status === 'running')
    return { runId, workId, offer: input.draft && {}, next: 'monitor' };
  await stopChains(run);
  return { runId, next: 'end' };
}

/** A study comes with its input. A re-plan's is made here, once: a retry must prepare the very same problem. */
async function inputOf(run: RunRecord): Promise<RunInput | undefined> {
  if (run.inputKey !== undefined) return loadInput(run);
  const record = await grids.get(run.grid);
  const lost = lostClaim(record, run.runId);
  if (lost) {
    await endRun(run.runId, { status: lost });
    return undefined;
  }
  const input = await draftPlan(existingGrid(run.grid, record));
  const inputKey = await storeInput(run.runId, input);
  await runs.change(run.runId, (stored) => stored && { ...stored, inputKey });
  return input;
}

function limitsFor({ partition, settings: { mode, slowHalfSeconds } }: Problem): Limits {
  const central = mode === 'central' || partition.length === 1;
  // One long solve, or a delay that the user asked for, is not a broken chain.
  const allowanceMs = central ? CENTRAL_SOLVE_MS : slowHalfSeconds * 1000;
  return {
    solveMs: central ? CENTRAL_SOLVE_MS : REGION_SOLVE_MS,
    reviveAfterMs: Number(environment('REVIVE_AFTER_MS')) + allowanceMs,
    silentAfterMs: Number(environment('SILENT_AFTER_MS')) + 2 * allowanceMs,
  };
}
