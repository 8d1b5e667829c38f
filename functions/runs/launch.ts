import { startExecution } from '#platform/state-machine.ts';
import { logger } from '#platform/telemetry.ts';
import { addToHistory } from '../catalog/history.ts';
import { type RunRecord, runs } from '../catalog/runs.ts';

type NewRun = Pick<
  RunRecord,
  'runId' | 'grid' | 'gridId' | 'kind' | 'timeLimitSeconds' | 'keyId' | 'inputKey' | 'queued'
>;

/** Records a run and starts its execution. A repeat completes what a crash left undone, and starts nothing twice. */
export async function launchRun(run: NewRun): Promise<RunRecord> {
  const { before, after } = await runs.change(
    run.runId,
    (stored): RunRecord => stored ?? { ...run, status: 'running', startedMs: Date.now() },
  );
  if (after.gridId !== undefined) await addToHistory(after.gridId, after);
  if (after.status === 'running') await startExecution(run.runId);
  if (!before) logger.info('run started', { runId: run.runId, grid: run.grid, kind: run.kind });
  return after;
}
