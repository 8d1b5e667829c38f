import { getGrid } from '../../functions/catalog/grids.ts';
import { pageOfHistory } from '../../functions/catalog/history.ts';
import { headings } from '../../functions/catalog/plans.ts';
import type { RunRecord } from '../../functions/catalog/runs.ts';
import { formatTime, HOUR_MS } from '../../shared/operations/time.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';

/** For each hour of a study, the run of the last plan that begins with it. */
export async function keptRuns(hours: number): Promise<RunRecord[]> {
  const record = await getGrid(POOL_GRID);
  const { records } = await pageOfHistory(record, { limit: Infinity }, ({ result }) => result !== undefined);
  const byHour = new Map<string | undefined, RunRecord>();
  for (const run of records.toReversed()) byHour.set((await headings.get(run.runId))?.from, run);
  return Array.from({ length: hours }, (_, hour) => {
    const run = byHour.get(formatTime(record.startMs + hour * HOUR_MS));
    if (!run) throw new Error(`The state folder has no plan for hour ${hour} of the study.`);
    return run;
  });
}
