import { randomUUID } from 'node:crypto';
import { listNames, quote } from '../../shared/formats/messages.ts';
import {
  alsoOut,
  editOutage,
  isOver,
  isSameOutage,
  newOutage,
  type Outage,
  withRepeat,
} from '../../shared/operations/outage.ts';
import { currentHour, DAY_MS, HOUR_MS } from '../../shared/operations/time.ts';
import { ConflictError, NotFoundError } from '../catalog/errors.ts';
import { loadCase } from '../catalog/grid-files.ts';
import { type GridRecord, getGrid, withOutages, withSameCase } from '../catalog/grids.ts';
import { KeyedRequest } from '../catalog/request-keys.ts';
import { launchRun } from '../runs/launch.ts';
import { replan } from '../runs/replan.ts';
import type { Handler } from './request.ts';

/** They share the grid's item, which holds 400 KB. */
const OUTAGES_BYTES = 300_000;
/** One that is over may still hold a unit down, and no plan may have taken it up yet. */
const KEPT_AFTER_MS = 7 * DAY_MS;

const REPORTED_BEFORE = 'This outage was reported before, and is stored once.';

export const listOutages: Handler<'listOutages'> = async ({ path }) => {
  const { outages, startMs } = await getGrid(path.grid);
  return { outages: outages.filter((outage) => !isOver(outage, Date.now(), startMs)) };
};

export const postOutage: Handler<'postOutage'> = async ({ role, path, body, idempotencyKey }) => {
  const checked = await getGrid(path.grid);
  const request = new KeyedRequest('outage', checked.gridId, idempotencyKey, body);
  // Named after its key, it is stored once even if its run has been purged.
  const outageId = (await request.twinId()) ?? request.keyId ?? randomUUID();
  const earlier = await request.earlierRun();
  if (earlier) {
    const stored = checked.outages.find((outage) => outage.outageId === outageId);
    const warnings = stored ? warningsOn(stored, checked) : ['This key was used before, and its outage is gone since.'];
    return { outageId, runId: (await launchRun(earlier)).runId, warnings };
  }
  const grid = await loadCase(role, checked);
  const reported = newOutage(body, grid, outageId, Date.now());
  let answer = { outageId, warnings: warningsOn(reported, checked) };
  const run = { runId: await request.runId(), kind: 'outage' as const, keyId: request.keyId };
  const runId = await replan(role, path.grid, run, (stored) => {
    const record = withSameCase(checked, stored);
    if (record.outages.some((other) => other.outageId === outageId)) return record;
    const twin = record.outages.find((other) => isSameOutage(other, reported, Date.now()));
    if (!twin) return withOutages(record, withinRoom(record, record.outages, reported), grid);
    const merged = withRepeat(twin, reported);
    answer = { outageId: twin.outageId, warnings: [REPORTED_BEFORE, ...warningsOn(merged, record)] };
    return withOutages(
      record,
      withinRoom(
        record,
        record.outages.map((one) => (one === twin ? merged : one)),
      ),
      grid,
    );
  });
  if (answer.outageId !== outageId) await request.noteTwin(answer.outageId);
  return { ...answer, runId };
};

export const patchOutage: Handler<'patchOutage'> = async ({ role, path: { grid: name, outageId }, body }) => {
  const checked = await getGrid(name);
  const grid = await loadCase(role, checked);
  let warnings: string[] = [];
  const runId = await replan(role, name, { runId: randomUUID(), kind: 'outage' }, (stored) => {
    const record = withSameCase(checked, stored);
    const edited = editOutage(outageIn(record, outageId), body, grid, Date.now());
    warnings = warningsOn(edited, record);
    const outages = record.outages.map((outage) => (outage.outageId === outageId ? edited : outage));
    return withOutages(record, withinRoom(record, outages), grid);
  });
  return { outageId, runId, warnings };
};

export const clearOutage: Handler<'clearOutage'> = async ({ role, path: { grid, outageId } }) => {
  let stillOut: string[] = [];
  const runId = await replan(role, grid, { runId: randomUUID(), kind: 'outage' }, (record) => {
    const cleared = outageIn(record, outageId);
    // Release 0.1 stored an outage as often as it was reported, and an edit can make two the same.
    const outages = record.outages.filter((outage) => !isSameOutage(outage, cleared, Date.now()));
    stillOut = alsoOut(cleared, outages, Date.now());
    return { ...record, outages };
  });
  const warnings = stillOut.length > 0 ? [`Another outage still holds for ${listNames(stillOut)}.`] : [];
  return { outageId, runId, warnings };
};

function outageIn({ name, outages }: GridRecord, outageId: string): Outage {
  const found = outages.find((outage) => outage.outageId === outageId);
  if (!found) throw new NotFoundError(`the grid ${quote(name)} has no outage ${quote(outageId)}`);
  return found;
}

/** Drops outages that are long over, and if room is short, all that are over. */
function withinRoom({ name, startMs }: GridRecord, stored: Outage[], ...added: Outage[]): Outage[] {
  for (const keptMs of [KEPT_AFTER_MS, 0]) {
    const outages = [...stored.filter((outage) => !isOver(outage, Date.now() - keptMs, startMs)), ...added];
    if (Buffer.byteLength(JSON.stringify(outages)) <= OUTAGES_BYTES) return outages;
  }
  throw new ConflictError(`the grid ${quote(name)} has too many outages; clear some first`);
}

function warningsOn(outage: Outage, { startMs, options, outages }: GridRecord): string[] {
  const hourMs = currentHour(startMs, Date.now());
  if (isOver(outage, hourMs, startMs)) {
    return [`The outage ended at ${outage.until}. It counts only for the minimum downtime of a unit that it stopped.`];
  }
  const beyond = Date.parse(outage.from) >= hourMs + options.horizonHours * HOUR_MS;
  const shared = alsoOut(outage, outages, Date.now());
  return [
    ...(beyond ? [`The outage starts at ${outage.from}, beyond the horizon, so only a later plan will show it.`] : []),
    ...(shared.length > 0
      ? [`Another outage also holds for ${listNames(shared)} in this time. Each is cleared by itself.`]
      : []),
  ];
}
