import { spend } from '../../shared/pool/allowance.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { existingGrid, type GridRecord, getGrid, grids } from '../catalog/grids.ts';
import { KeyedRequest } from '../catalog/request-keys.ts';
import type { RunRecord } from '../catalog/runs.ts';
import { replanUnderWay } from '../runs/freshness.ts';
import { launchRun } from '../runs/launch.ts';
import { launchReplan, withReplan } from '../runs/replan.ts';
import { COORDINATOR } from './role.ts';

/** Any re-plan that starts after a request serves it, so a run waits only behind the one that it was queued behind. */
const queuedIn = ({ queued, replan }: GridRecord) => (queued?.behind === replan?.runId ? queued : undefined);

/**
 * A party's request for a re-plan. Within its allowance it supersedes the run under way. Beyond that, all requests
 * share one run that waits its turn, so none is lost, and no party can keep the pool from finishing a plan.
 */
export async function requestPlan(seat: string, key: string | undefined): Promise<string> {
  const request = new KeyedRequest('plan', (await getGrid(POOL_GRID)).gridId, key && `${seat}/${key}`, {});
  const earlier = await request.earlierRun();
  if (earlier) return (await launchRun(earlier)).runId;
  const run = { runId: await request.runId(), kind: 'requested' as const, keyId: request.keyId };
  const change = await grids.change(POOL_GRID, (stored) => {
    const record = existingGrid(POOL_GRID, stored);
    const others = (record.allowances ?? []).filter((one) => one.seat !== seat);
    const { atOnce, left } = spend(
      record.allowances?.find((one) => one.seat === seat),
      Date.now(),
    );
    if (record.recentRunIds?.includes(run.runId) || (!atOnce && queuedIn(record))) return record;
    const spent = { ...record, allowances: [...others, { seat, ...left }] };
    if (atOnce) return withReplan(spent, run.runId);
    return { ...spent, queued: { runId: run.runId, behind: record.replan?.runId, notBeforeMs: left.lastRunMs } };
  });
  const { after } = change;
  const queued = after.recentRunIds?.includes(run.runId) ? undefined : queuedIn(after);
  if (!queued) return launchReplan(COORDINATOR, change, run);
  const { timeLimitSeconds } = after.options.settings;
  await launchRun({
    kind: 'requested',
    runId: queued.runId,
    grid: POOL_GRID,
    gridId: after.gridId,
    timeLimitSeconds,
    queued: true,
  });
  return queued.runId;
}

/** Whether a queued run must wait longer. When its turn has come, this makes it the pool's newest re-plan. */
export async function waitsItsTurn({ grid, runId }: RunRecord): Promise<boolean> {
  const { after } = await grids.change(grid, async (record) => {
    const queued = record && queuedIn(record);
    if (!record || queued?.runId !== runId || Date.now() < queued.notBeforeMs) return record;
    return (await replanUnderWay(record)) ? record : withReplan(record, runId);
  });
  return after !== undefined && queuedIn(after)?.runId === runId;
}
