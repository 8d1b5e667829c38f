import { logger } from '#platform/telemetry.ts';
import { hourOf } from '../../shared/operations/time.ts';
import { NotFoundError } from '../catalog/errors.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { digestOf } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { announceIfStale } from './freshness.ts';
import { replan } from './replan.ts';

const GRIDS_AT_ONCE = 25;

/** What the scheduler sends. */
export type Tick = { scheduledTime: string };

/** Starts this hour's run of every grid. A late tick stands in for the current hour's, since a past hour is no use. */
export async function startHourlyRuns(role: Role, { scheduledTime }: Tick): Promise<void> {
  // The scheduled time counts too, for a clock that runs a moment behind the scheduler's.
  const hourMs = hourOf(Math.max(Date.now(), Date.parse(scheduledTime) || 0));
  let failures = 0;
  let after: string | undefined;
  do {
    const { records, next } = await grids.page(GRIDS_AT_ONCE, after);
    await Promise.all(records.map(checkAge));
    const due = records.filter(({ schedule, startMs }) => schedule === 'on' && hourOf(startMs) <= hourMs);
    const started = await Promise.all(due.map((record) => startHourly(role, record, hourMs)));
    failures += started.filter((ok) => !ok).length;
    after = next;
  } while (after !== undefined);
  // Lambda then repeats the tick, which starts only what is missing.
  if (failures > 0) throw new Error(`The hourly run of ${failures} grids could not be started`);
}

/** Nothing else happens when a plan grows old. A failure here must not keep the next one from being made. */
async function checkAge(record: GridRecord): Promise<void> {
  await announceIfStale(record).catch((error) => logger.error('age not checked', { grid: record.name, error }));
}

async function startHourly(role: Role, { name, gridId }: GridRecord, hourMs: number): Promise<boolean> {
  const runId = digestOf('hourly', gridId, hourMs);
  try {
    await replan(role, name, { runId, kind: 'hourly' }, (record) =>
      (record.tickedMs ?? -Infinity) < hourMs ? { ...record, tickedMs: hourMs } : undefined,
    );
    return true;
  } catch (error) {
    if (error instanceof NotFoundError) return true;
    logger.error('hourly run not started', { runId, grid: name, error });
    return false;
  }
}
