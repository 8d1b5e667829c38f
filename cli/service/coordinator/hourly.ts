import { randomUUID } from 'node:crypto';
import { getGrid } from '../../../functions/catalog/grids.ts';
import { headings } from '../../../functions/catalog/plans.ts';
import { runs } from '../../../functions/catalog/runs.ts';
import { COORDINATOR } from '../../../functions/coordinator/role.ts';
import { replanUnderWay } from '../../../functions/runs/freshness.ts';
import { startHourlyRuns } from '../../../functions/runs/hourly.ts';
import { replan } from '../../../functions/runs/replan.ts';
import { events } from '../../../functions/server/event-bus.ts';
import { listNames } from '../../../shared/formats/messages.ts';
import { formatTime, hourOf } from '../../../shared/operations/time.ts';
import { POOL_GRID } from '../../../shared/pool/seats.ts';
import { note } from '../../terminal/print.ts';
import type { PlanFile } from '../plan-file.ts';
import type { Seats } from './seats.ts';

const LOOK_MS = 250;

/** Plans at the top of each hour, for ever. The first plan waits for every party, since none could be held without it. */
export async function planHourly(seats: Seats, planFile: PlanFile, patienceMs: number): Promise<never> {
  const cutOff = await replanUnderWay(await getGrid(POOL_GRID));
  if (cutOff)
    await replan(COORDINATOR, POOL_GRID, { runId: randomUUID(), kind: (await runs.get(cutOff))?.kind ?? 'requested' });
  for (let away = seats.parties; ; await events.next(LOOK_MS)) {
    const before = away;
    away = seats.awayFor(patienceMs);
    if (away.join() !== before.join())
      note(away.length > 0 ? `Away: ${listNames([...away])}.` : 'All parties are here.');
    const { planRunId, tickedMs = -Infinity } = await getGrid(POOL_GRID);
    if (planRunId !== undefined || away.length === 0) {
      if (tickedMs < hourOf(Date.now())) await startHourlyRuns(COORDINATOR, { scheduledTime: formatTime(Date.now()) });
      await planFor(seats.returned);
    }
    await planFile.refresh();
  }
}

/** A party that is back need not wait for the next hour, if the pool has planned around it or has failed to plan. */
async function planFor(returned: Set<string>): Promise<void> {
  const record = await getGrid(POOL_GRID);
  if (returned.size === 0 || (await replanUnderWay(record))) return;
  const [plan, last] = await Promise.all([headings.get(record.planRunId ?? ''), runs.get(record.replan?.runId ?? '')]);
  const isWanted =
    last?.status === 'failed' || [...(plan?.held ?? []), ...(last?.silent ?? [])].some((party) => returned.has(party));
  returned.clear();
  if (isWanted && record.schedule === 'on')
    await replan(COORDINATOR, POOL_GRID, { runId: randomUUID(), kind: 'requested' });
}
