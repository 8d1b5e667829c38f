import { MAX_TIME_LIMIT_SECONDS } from '../../shared/api/requests.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { addToHistory } from '../catalog/history.ts';
import { type RunRecord, runs } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { type Ending, endRun } from '../runs/lifecycle.ts';

/** A run is the coordinator's. Its progress is copied into the record here each time that it is read. */
export const FOLLOWER: Pick<Role, 'progressOf' | 'stopRegions'> = {
  progressOf: async () => undefined,
  stopRegions: async () => {},
};

/** Gives one of the pool's runs a record here too, under the same id, and follows it until it ends. */
export async function followRun(
  { name, gridId }: GridRecord,
  runId: string,
  kind: RunRecord['kind'],
  queued?: boolean,
): Promise<RunRecord> {
  const fresh = {
    runId,
    grid: name,
    gridId,
    kind,
    queued,
    timeLimitSeconds: MAX_TIME_LIMIT_SECONDS,
    startedMs: Date.now(),
  };
  const { after: run } = await runs.change(runId, (stored): RunRecord => stored ?? { ...fresh, status: 'running' });
  await addToHistory(gridId, run);
  await grids.change(name, (record) => {
    if (!record || (record.replan?.runId === runId && record.following?.includes(runId))) return record;
    const following = [...new Set([...(record.following ?? []), runId])];
    return { ...record, replan: { runId }, following };
  });
  return run;
}

export async function stopFollowing({ runId, grid }: Pick<RunRecord, 'runId' | 'grid'>, ending: Ending): Promise<void> {
  await endRun(FOLLOWER, runId, ending);
  await grids.change(grid, (record) =>
    record?.following?.includes(runId)
      ? { ...record, following: record.following.filter((id) => id !== runId) }
      : record,
  );
}
