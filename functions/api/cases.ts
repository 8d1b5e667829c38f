import { randomUUID } from 'node:crypto';
import { InputError } from '../../shared/errors.ts';
import { listNames, quote } from '../../shared/formats/messages.ts';
import type { Case } from '../../shared/grid/case.ts';
import { horizonOf } from '../../shared/grid/scenarios.ts';
import { namesLacking } from '../../shared/operations/forecast-view.ts';
import { isOver } from '../../shared/operations/outage.ts';
import {
  chained,
  checkedRenaming,
  type Renaming,
  renamedForecast,
  renamedOutage,
} from '../../shared/operations/renaming.ts';
import { formatTime, hourOf } from '../../shared/operations/time.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { ConflictError } from '../catalog/errors.ts';
import { changeGridFiles, loadCase, loadForecasts, loadPartition, type Save } from '../catalog/grid-files.ts';
import { existingGrid, type GridRecord, grids, type RegionChoice, withOutages } from '../catalog/grids.ts';
import type { CaseFiles, Role } from '../role.ts';
import { announceIfStale, replanUnderWay } from '../runs/freshness.ts';
import { launchReplan, withReplan } from '../runs/replan.ts';
import { caseFilesOf } from './case-files.ts';
import { gridAnswer } from './grids.ts';
import { storedOptions } from './options.ts';
import type { Handler } from './request.ts';

type CaseFields = 'files' | 'size' | 'uploadedMs';

/** The record that a new case goes into, and what the caller should know of it. */
type Receive = (
  old: GridRecord | undefined,
  grid: Case,
  save: Save,
) => Promise<{ record: Omit<GridRecord, CaseFields>; forecasts?: string; warnings: string[] }>;

export const putGrid: Handler<'putGrid'> = async (request) => {
  const { start: startMs = hourOf(Date.now()), schedule } = request.query;
  return storeGrid(request.role, request.path.grid, await caseFilesOf(request), { startMs, schedule });
};

export const putCase: Handler<'putCase'> = async (request) =>
  replaceCase(request.role, request.path.grid, await caseFilesOf(request), request.query.renamed);

export function storeGrid(
  role: Role,
  name: string,
  files: CaseFiles,
  { startMs, schedule }: Pick<GridRecord, 'startMs' | 'schedule'>,
) {
  return storeCase(role, name, files, async (old) => {
    const fresh = { name, gridId: randomUUID(), options: storedOptions({}), outages: [], history: 'whole' as const };
    const resets = [
      old?.files.forecasts && 'The forecasts for the earlier case were removed, with their measured states.',
      old && old.startMs !== startMs && `The start moved from ${formatTime(old.startMs)} to ${formatTime(startMs)}.`,
      old && old.schedule !== schedule && role.name !== 'party' && `The hourly schedule was turned ${schedule}.`,
    ].filter((reset) => typeof reset === 'string');
    const warnings = resets.length > 0 ? [...resets, 'To change the case alone, use PUT /grids/{grid}/case.'] : [];
    if (/[/?#%\\]/.test(name)) {
      warnings.push(
        `AWS may decode the name ${quote(name)} in a path before it checks the signature or finds the route.`,
      );
    }
    return { record: { ...(old ?? fresh), startMs, schedule }, warnings };
  });
}

export function replaceCase(role: Role, name: string, files: CaseFiles, given?: Renaming) {
  return storeCase(role, name, files, async (old, grid, save) => {
    const stored = existingGrid(name, old);
    const renaming = given ? checkedRenaming(given, await loadCase(role, stored), grid) : [];
    const outages = stored.outages.map((outage) => renamedOutage(outage, renaming));
    const record = withOutages({ ...stored, renamed: chained(stored.renamed ?? [], renaming) }, outages, grid);
    const [orphan] = orphanedOutages(record);
    if (orphan) throw new ConflictError(`${orphan}; give its new name as ?renamed={"old":"new"}, or clear the outage`);

    const forecasts = (await loadForecasts(stored)).map((forecast) => renamedForecast(forecast, renaming));
    const unread = namesLacking(forecasts, grid);
    const rewritten = renaming.length > 0 && forecasts.length > 0;
    return {
      record,
      forecasts: rewritten ? await save('forecasts', JSON.stringify(forecasts)) : stored.files.forecasts,
      warnings: unread.length > 0 ? [`Forecasts name ${listNames(unread)}, which this case lacks.`] : [],
    };
  });
}

/** A re-plan of the old case must not become the new one's plan, so the write that swaps them starts it over. */
async function storeCase(role: Role, name: string, uploaded: CaseFiles, receive: Receive) {
  if (role.name && name !== POOL_GRID)
    throw new InputError(`a pool's ${role.name} has one grid, which is named "${POOL_GRID}"`);
  const files = (await role.completeUpload?.(uploaded)) ?? uploaded;
  const grid = await role.readCase(files);
  const runId = randomUUID();
  let warnings: string[] = [];
  const change = await changeGridFiles(name, async (old, save): Promise<GridRecord> => {
    const received = await receive(old, grid, save);
    const keepsRegions = old?.files.regions !== undefined && (await regionsFit(old, grid));
    const replaced: GridRecord = {
      ...received.record,
      files: {
        case: await save('case', files.case.bytes),
        profile: files.profile && (await save('profile', files.profile.bytes)),
        units: files.units && (await save('units', files.units.bytes)),
        seams: files.seams && (await save('seams', files.seams.bytes)),
        regions: keepsRegions ? old.files.regions : undefined,
        forecasts: received.forecasts,
      },
      regionCount: keepsRegions ? old.regionCount : undefined,
      size: sizeOf(grid),
      uploadedMs: Date.now(),
      offer: undefined,
    };
    const record = withOutages(replaced, replaced.outages, grid);
    warnings = [...grid.warnings, ...received.warnings, ...(old ? await misfits(old, record, grid) : [])];
    return old && (await replanUnderWay(old)) ? withReplan(record, runId) : record;
  });
  const restarted = change.after.replan?.runId === runId && {
    runId: await launchReplan(role, change, { runId, kind: 'case' }),
  };
  await announceIfStale(await grids.get(name));
  return { ...gridAnswer(role, change.after), warnings, ...restarted };
}

function orphanedOutages({ outages, missingNames = {}, startMs }: GridRecord): string[] {
  return outages
    .filter((outage) => missingNames[outage.outageId] && !isOver(outage, Date.now(), startMs))
    .map(({ outageId }) => `the outage ${outageId} names ${listNames(missingNames[outageId])}, which this case lacks`);
}

async function misfits(old: GridRecord, record: GridRecord, grid: Case): Promise<string[]> {
  const { regions } = record.options;
  return [
    ...orphanedOutages(record).map(
      (orphan) => `Whatever was renamed is back in service: ${orphan}. Edit the outage; the plan is stale until then.`,
    ),
    ...(regions === undefined || (await regionsFit(record, grid, regions))
      ? []
      : [`The option "regions" (${regions}) does not fit this case, so no plan can be made until it is changed.`]),
    ...(old.files.regions && !record.files.regions
      ? ['The stored regions do not fit this case, and were removed.']
      : []),
  ];
}

async function regionsFit(record: GridRecord, grid: Case, choice?: RegionChoice): Promise<boolean> {
  try {
    await loadPartition(record, grid, choice);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function sizeOf(grid: Case): GridRecord['size'] {
  const { buses, lines, thermal, contingencies, stepMinutes } = grid;
  const counts = { buses: buses.length, lines: lines.length, thermalUnits: thermal.length };
  return { ...counts, contingencies: contingencies.length, steps: horizonOf(grid), stepMinutes };
}
