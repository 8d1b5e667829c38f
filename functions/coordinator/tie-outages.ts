import { ports } from '#platform/ports.ts';
import type { TieOutage } from '../../shared/api/answers.ts';
import { isOver } from '../../shared/operations/outage.ts';
import { formatTime, MINUTE_MS } from '../../shared/operations/time.ts';
import type { SeamsFile } from '../../shared/parties/seams-file.ts';
import type { GridRecord } from '../catalog/grids.ts';
import { loadSeams } from './pool.ts';

/** A party keeps them in its grid's item. */
const MOST_TOLD = 200;

/** Those that the seams file lists, and that are not over. */
export async function tieOutagesInSeams(record: GridRecord): Promise<TieOutage[]> {
  const { files, startMs, size } = record;
  // A stored file never changes, and each party asks at every look.
  const cacheKey = `${files.case}/outages`;
  const listed = (ports.cache.get(cacheKey) as SeamsFile['outages'] | undefined) ?? (await loadSeams(record)).outages;
  ports.cache.set(cacheKey, listed);
  const timeOf = (step: number) => formatTime(startMs + step * size.stepMinutes * MINUTE_MS);
  return listed
    .map(({ name, fromStep, untilStep }) => ({ lines: [name], from: timeOf(fromStep), until: timeOf(untilStep) }))
    .filter((outage) => !isOver(outage, Date.now(), startMs));
}

/** All that a party is told, the earliest first. The reason that the coordinator's operator gave is not public. */
export async function publicTieOutages(record: GridRecord): Promise<TieOutage[]> {
  const reported = record.outages
    .filter((outage) => !isOver(outage, Date.now(), record.startMs))
    .map(({ lines, from, until, limitMw }) => ({ lines, from, until, limitMw }));
  return [...reported, ...(await tieOutagesInSeams(record))]
    .sort((a, b) => a.from.localeCompare(b.from))
    .slice(0, MOST_TOLD);
}
