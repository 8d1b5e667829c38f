import { readRegions } from '../../shared/formats/regions.ts';
import { outageCandidates } from '../../shared/grid/amend.ts';
import { staleBecause } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { changeGridFiles, loadCase } from '../catalog/grid-files.ts';
import { existingGrid, type GridRecord, getGrid, grids, withSameCase } from '../catalog/grids.ts';
import { headingOf } from '../catalog/plans.ts';
import type { Role } from '../role.ts';
import { factsOf, replanUnderWay } from '../runs/freshness.ts';
import { endRun } from '../runs/lifecycle.ts';
import { standingOffer } from '../runs/plan-claim.ts';
import { optionsAnswer } from './options.ts';
import { placeOf, tokenOf } from './paging.ts';
import type { Handler } from './request.ts';

export function gridAnswer(role: Role, record: GridRecord) {
  const { name, size, regionCount, uploadedMs, startMs, schedule, options, planRunId } = record;
  return {
    name,
    ...size,
    regions: regionCount ?? null,
    uploaded: formatTime(uploadedMs),
    start: formatTime(startMs),
    schedule,
    options: optionsAnswer(options),
    planRunId: planRunId ?? null,
    role: role.name,
  };
}

export const listGrids: Handler<'listGrids'> = async ({ role, query }) => {
  const { records, next } = await grids.page(query.limit, placeOf(query.nextToken));
  return { grids: records.map((record) => gridAnswer(role, record)), nextToken: tokenOf(next) };
};

export const describeGrid: Handler<'describeGrid'> = async ({ role, path }) => {
  const record = await getGrid(path.grid);
  const [heading, runningRunId = null, offer = null] = await Promise.all([
    record.planRunId === undefined ? undefined : headingOf(record.planRunId, record),
    replanUnderWay(record),
    standingOffer(record),
  ]);
  const reasons = heading ? staleBecause(heading, factsOf(record), Date.now()) : [];
  const stale = heading ? reasons.length > 0 : null;
  return {
    ...gridAnswer(role, record),
    stale,
    staleBecause: reasons,
    runningRunId,
    offer,
    now: formatTime(Date.now()),
  };
};

export const patchGrid: Handler<'patchGrid'> = async ({ role, path, body: { schedule } }) => {
  const { after } = await grids.change(path.grid, (stored) => ({ ...existingGrid(path.grid, stored), schedule }));
  return gridAnswer(role, after);
};

export const listElements: Handler<'listElements'> = async ({ role, path }) => {
  const grid = await loadCase(role, await getGrid(path.grid));
  const namesOf = (kind: 'generator' | 'line') => outageCandidates(grid, kind).map(({ name }) => name);
  return { generators: namesOf('generator'), lines: namesOf('line') };
};

export const putRegions: Handler<'putRegions'> = async ({ role, path, body }) => {
  const checked = await getGrid(path.grid);
  const partition = readRegions({ name: 'regions', bytes: body }, await loadCase(role, checked));
  const { after } = await changeGridFiles(path.grid, async (stored, save) => {
    const record = withSameCase(checked, stored);
    return {
      ...record,
      files: { ...record.files, regions: await save('regions', body) },
      regionCount: partition.length,
    };
  });
  return gridAnswer(role, after);
};

/** Studies under way go on, since each has its own copy of the case, and the results of past runs stay. */
export const deleteGrid: Handler<'deleteGrid'> = async ({ role, path }) => {
  const { before } = await changeGridFiles(path.grid, () => undefined);
  const { replan, planRunId } = existingGrid(path.grid, before);
  if (replan && replan.runId !== planRunId) await endRun(role, replan.runId, { status: 'cancelled' });
  return { name: path.grid, deleted: true };
};
