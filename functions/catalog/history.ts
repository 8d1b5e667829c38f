import { environment } from '#platform/environment.ts';
import { Records } from '#platform/records.ts';
import { batches } from '../backoff.ts';
import { type GridRecord, grids } from './grids.ts';
import { type RunRecord, runs } from './runs.ts';

const LAST_MS = 10 ** 15;
const WRITES_AT_ONCE = 25;

/** A grid's runs, under ids that sort the newest first. */
const indexOf = (gridId: string) => new Records<string>(environment('CATALOG_TABLE'), `history/${gridId}`);

const placeOf = ({ startedMs, runId }: RunRecord) => `${String(LAST_MS - startedMs).padStart(16, '0')}/${runId}`;

export async function addToHistory(gridId: string, run: RunRecord): Promise<void> {
  await indexOf(gridId).put(placeOf(run), run.runId);
}

export async function removeFromHistory(run: RunRecord): Promise<void> {
  if (run.gridId !== undefined) await indexOf(run.gridId).remove(placeOf(run));
}

/** Up to `limit` of the grid's runs that are `wanted`, newest first. `next` is absent if there are no more. */
export async function pageOfHistory(
  record: GridRecord,
  { limit, after }: { limit: number; after?: string },
  wanted: (run: RunRecord) => boolean = () => true,
): Promise<{ records: RunRecord[]; next?: string }> {
  if (record.history !== 'whole') await indexEarlierRuns(record);
  const found: RunRecord[] = [];
  let next = after;
  // One more than a page is looked for, so that the last page is never an empty one.
  do {
    const page = await indexOf(record.gridId).page(limit + 1, next);
    const stored = await Promise.all(page.records.map((runId) => runs.get(runId)));
    found.push(...stored.filter((run) => run !== undefined).filter(wanted));
    next = page.next;
  } while (next !== undefined && found.length <= limit);
  return { records: found.slice(0, limit), next: found.length > limit ? placeOf(found[limit - 1]) : undefined };
}

/** Release 0.1.0 kept no index. The place is saved after each page, so a request that times out has not worked in vain. */
async function indexEarlierRuns({ name, gridId, history }: GridRecord): Promise<void> {
  let after = typeof history === 'object' ? history.after : undefined;
  do {
    const { records, next } = await runs.page(500, after);
    const earlier = records.filter((run) => run.grid === name && run.gridId === undefined);
    for (const batch of batches(earlier, WRITES_AT_ONCE))
      await Promise.all(batch.map((run) => addToHistory(gridId, run)));
    const reached = next === undefined ? ('whole' as const) : { after: next };
    await grids.change(name, (stored) => (stored?.gridId === gridId ? { ...stored, history: reached } : stored));
    after = next;
  } while (after !== undefined);
}
