import { raise } from '#platform/event-bus.ts';
import { logger, measure } from '#platform/telemetry.ts';
import type { Summary } from '../../shared/grid/solution.ts';
import { grids } from '../catalog/grids.ts';
import { type RunRecord, type RunStatus, runs } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { announceIfStale } from './freshness.ts';
import { PLAN_DUE_SECONDS } from './timing.ts';

export type Ending = { status: Exclude<RunStatus, 'running'> } & Pick<
  RunRecord,
  'message' | 'progress' | 'result' | 'held' | 'silent' | 'unasked'
>;

/** The record is one item. The result file has every warning. */
const WARNINGS_IN_RECORD = 50;

/** The ending of a run that has a schedule. */
export function resultOf(summary: Pick<Summary, 'status' | keyof NonNullable<RunRecord['result']>>): Ending {
  const { status, stoppedBy, cost, lowerBound, gap, seconds } = summary;
  const warnings = summary.warnings.slice(0, WARNINGS_IN_RECORD);
  return { status, result: { stoppedBy, cost, lowerBound, gap, seconds, warnings } };
}

/** Gives a run its last status, unless it has one, and stops its regions. Returns the run as it then stands. */
export async function endRun(
  role: Pick<Role, 'stopRegions'>,
  runId: string,
  ending: Ending,
): Promise<RunRecord | undefined> {
  const { before, after } = await runs.change(runId, (run) =>
    run?.status === 'running' ? { ...run, ...ending, endedMs: Date.now() } : run,
  );
  if (!after) return undefined;
  if (after !== before) report(after);
  // After the status: `prepare` starts the regions and then reads it, so one of the two always stops them.
  await role.stopRegions(after);
  if (after !== before) await announce(after);
  return after;
}

async function announce({ runId, grid, kind, status, message }: RunRecord): Promise<void> {
  if (status === 'failed' || status === 'infeasible') await raise('Failed run', { grid, runId, kind, status, message });
  if (kind !== 'study' && status !== 'superseded') await announceIfStale(await grids.get(grid));
}

function report({ runId, grid, kind, status, startedMs, result }: RunRecord): void {
  const seconds = (Date.now() - startedMs) / 1000;
  logger.info('run ended', { runId, grid, kind, status, seconds });
  if (status === 'cancelled' || status === 'superseded') return;
  measure(
    { runId },
    {
      RunsFinished: Number(result !== undefined),
      RunsFailed: Number(result === undefined),
      RunsDegraded: Number(status === 'degraded'),
      RunsLate: Number(
        (status === 'time-limit' && result?.stoppedBy !== 'interrupt') ||
          (kind !== 'study' && seconds > PLAN_DUE_SECONDS),
      ),
      RunSeconds: seconds,
      ...(typeof result?.gap === 'number' && { GapPercent: 100 * result.gap }),
    },
  );
}
