import { readRegions } from '../../shared/formats/regions.ts';
import { outageCandidates } from '../../shared/grid/amend.ts';
import { staleBecause } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { changeGridFiles, loadCase } from '../catalog/grid-files.ts';
import { existingGrid, type GridRecord, getGrid, grids, withSameCase } from '../catalog/grids.ts';
import { headingOf } from '../catalog/plans.ts';
import { role } from '../role.ts';
import { factsOf, replanUnderWay } from '../runs/freshness.ts';
import { endRun } from '../runs/lifecycle.ts';
import { standingOffer } from '../runs/plan-claim.ts';
import { optionsAnswer } from './options.ts';
import { placeOf, tokenOf } from './paging.ts';
import type { Handler } from './request.ts';

export function gridAnswer({ name, size, regionCount, uploadedMs, startMs, schedule, options, planRunId }: GridRecord) {
  return {
    name,
    ...size,
    regions: regionCount ?? null,
    uploaded: formatTime(uploadedMs),
    start: formatTime(startMs),
    schedule,
    options: optionsAnswer(options),
    planRunId: planRunId ?? null,
    role: role?.name,
  };
}

export const listGrids: Handler<'listGrids'> = async ({ query }) => {
  const { records, next } = await grids.page(query.limit, placeOf(query.nextToken));
  return { grids: records.map(gridAnswer), nextToken: tokenOf(next) };
};

export const describeGrid: Handler<'describeGrid'> = async ({ path }) => {
  const record = await getGrid(path.grid);
  const [heading, runningRunId = null, offer = null] = await Promise.all([
    record.planRunId === undefined ? undefined : headingOf(record.planRunId, record),
    replanUnderWay(record),
    standingOffer(record),
  ]);
  const reasons = heading ? staleBecause(heading, factsOf(record), Date.now()) : [];
  const stale = heading ? reasons.length > 0 : null;
  return { ...gridAnswer(record), stale, staleBecause: reasons, runningRunId, offer, now: formatTime(Date.now()) };
};

export const patchGrid: Handler<'patchGrid'> = async ({ path, body: { schedule } }) => {
  const { after } = await grids.change(path.grid, (stored) => ({ ...existingGrid(path.grid, stored), schedule }));
  return gridAnswer(after);
};

export const listElements: Handler<'listElements'> = async ({ path }) => {
  const grid = await loadCase(await getGrid(path.grid));
  const namesOf = (kind: 'generator' | 'line') => outageCandidates(grid, kind).map(({ name }) => name);
  return { generators: namesOf('generator'), lines: namesOf('line') };
};

export const putRegions: Handler<'putRegions'> = async ({ path, body }) => {
  const checked = await getGrid(path.grid);
  const partition = readRegions({ name: 'regions', bytes: body }, await loadCase(checked));
  const { after } = await changeGridFiles(path.grid, async (stored, save) => {
    const record = withSameCase(checked, stored);
    return {
      ...record,
      files: { ...record.files, regions: await save('regions', body) },
      regionCount: partition.length,
    };
  });
  return gridAnswer(after);
};

/** Studies under way go on, since each has its own copy of the case, and the results of past runs stay. */
export const deleteGrid: Handler<'deleteGrid'> = async ({ path }) => {
  const { before } = await changeGridFiles(path.grid, () => undefined);
  const { replan, planRunId } = existingGrid(path.grid, before);
  if (replan && replan.runId !== planRunId) await endRun(replan.runId, { status: 'cancelled' });
  return { name: path.grid, deleted: true };
};
