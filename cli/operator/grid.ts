import { gzipSync } from 'node:zlib';
import type { GridStatus } from '../../shared/api/answers.ts';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import { counted } from '../../shared/report/format.ts';
import { readSource } from '../files/read.ts';
import type { CaseFlags } from '../flags.ts';
import { refuseUnsafeName } from '../remote/address.ts';
import { Refusal } from '../remote/client.ts';
import type { Service } from '../remote/service.ts';
import { loadCase } from '../study.ts';
import { aboutFile, Desk, type DeskFlags, patchOf } from './desk.ts';
import { facts, listing } from './lines.ts';
import { givenSettings } from './settings.ts';
import { timeFlag } from './time-flag.ts';
import { localTime, ZONE } from './words.ts';

interface PlanningFlags extends DeskFlags {
  schedule?: 'on' | 'off';
  horizon?: number;
  regions?: number | string;
  reset?: string[];
}

export async function list(flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  const grids = await desk.service.grids();
  const rows = grids.map(({ name, buses, thermalUnits, schedule, planRunId }) =>
    [name, buses, thermalUnits, schedule, planRunId ?? 'none'].map(String),
  );
  const headings = ['grid', 'buses', 'thermal units', 'hourly', "plan's run"];
  desk.show({ grids }, listing(headings, rows, 'There are no grids.', ['buses', 'thermal units']));
}

export async function show(grid: string | undefined, flags: DeskFlags): Promise<void> {
  if (grid === undefined) return list(flags);
  await showGrid(await Desk.open(flags), grid);
}

export async function create(
  grid: string,
  casePath: string,
  flags: PlanningFlags & CaseFlags & { start?: string; replace?: boolean },
): Promise<void> {
  refuseUnsafeName(grid);
  const query = { start: timeFlag('--start', flags.start), schedule: flags.schedule };
  const [file, configure] = [await caseBytes(casePath, flags), await configuration(flags)];
  const desk = await Desk.open(flags);
  const { service } = desk;
  const existed = await exists(service, grid);
  if (existed && !flags.replace) {
    const choice = '"tieline grid update" changes its case alone, and --replace starts it anew';
    throw new InputError(`there is a grid ${quote(grid)} already: ${choice}`);
  }
  const { warnings } = await aboutFile(casePath, service.call('putGrid', { grid }, { query, file }));
  await configure?.(service, grid).catch(async (error) => {
    // Half made, it would be planned every hour with options that nobody chose.
    if (!existed) await service.call('deleteGrid', { grid });
    throw error;
  });
  await showGrid(desk, grid, warnings);
}

export async function update(
  grid: string,
  casePath: string,
  flags: DeskFlags & CaseFlags & { rename?: string[]; plan?: boolean },
): Promise<void> {
  const query = { renamed: flags.rename && JSON.stringify(Object.fromEntries(flags.rename.map(renaming))) };
  const file = await caseBytes(casePath, flags);
  const desk = await Desk.open(flags);
  const answer = await aboutFile(casePath, desk.service.call('putCase', { grid }, { query, file }));
  await desk.showAndPlan(grid, answer, `Replaced the case of ${grid}.`, flags.plan);
}

export async function set(grid: string, flags: PlanningFlags): Promise<void> {
  const { schedule } = flags;
  const configure = await configuration(flags);
  if (!configure && !schedule) throw new InputError('give an option to change, such as --horizon or --schedule');
  const desk = await Desk.open(flags);
  await configure?.(desk.service, grid);
  if (schedule) await desk.service.call('patchGrid', { grid }, { json: { schedule } });
  await showGrid(desk, grid);
}

export async function remove(grid: string, flags: DeskFlags): Promise<void> {
  const desk = await Desk.open(flags);
  desk.show(await desk.service.call('deleteGrid', { grid }), [`Removed ${grid}.`]);
}

function exists(service: Service, grid: string): Promise<boolean> {
  return service.call('describeGrid', { grid }).then(
    () => true,
    (error) => (error instanceof Refusal && error.status === 404 ? false : Promise.reject(error)),
  );
}

/** A case goes as it is, unless it has tables: then all go as one file, in the native format. */
async function caseBytes(path: string, flags: CaseFlags): Promise<Uint8Array> {
  if (flags.profile || flags.units || flags.scenarios || flags.losses || flags.hours)
    return gzipSync(writeCase(await loadCase(path, { ...flags, start: timeFlag('--start', flags.start) })));
  return (await readSource(path, 'case')).bytes;
}

function renaming(text: string): [string, string] {
  const [, before, after] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!after) throw new InputError(`--rename ${quote(text)}: expected OLD=NEW, such as g7=harbour-2`);
  return [before, after];
}

/** Reads what the flags name, before anything is changed. Gives the way to apply them, if there are any. */
async function configuration(flags: PlanningFlags) {
  const { regions, horizon, reset } = flags;
  const regionsFile = typeof regions === 'string' && regions !== 'areas' && (await readSource(regions, 'regions'));
  // A stored number of regions would win over the file.
  const json = patchOf({ ...givenSettings(flags), horizon, ...(regionsFile && { regions: null }) }, reset);
  if (Object.keys(json).length === 0) return undefined;
  return async (service: Service, grid: string) => {
    if (regionsFile)
      await aboutFile(regionsFile.name, service.call('putRegions', { grid }, { file: regionsFile.bytes }));
    await service.call('patchOptions', { grid }, { json });
  };
}

async function showGrid(desk: Desk, grid: string, warnings?: string[]): Promise<void> {
  const status = await desk.service.call('describeGrid', { grid });
  desk.show({ ...status, warnings }, gridLines(status));
}

function gridLines(grid: GridStatus): string[] {
  const { horizon, regions, ...settings } = grid.options;
  const size = [
    counted(grid.buses, 'bus', 'buses'),
    counted(grid.lines, 'line'),
    counted(grid.thermalUnits, 'thermal unit'),
  ];
  const elements = grid.role === 'coordinator' ? counted(grid.lines, 'tie line') : size.join(', ');
  // A party plans when and how its coordinator says.
  const planning = grid.role !== 'party' && {
    schedule: grid.schedule === 'on' ? 'planned every hour' : 'off',
    horizon: `${horizon} h`,
    ...(!grid.role && {
      regions: String(regions ?? (grid.regions === null ? 'automatic' : `${grid.regions}, from a file`)),
    }),
    options: Object.entries(settings)
      .map((entry) => entry.join(' '))
      .join(', '),
  };
  return [
    `Grid ${grid.name}${grid.role ? `, as a pool's ${grid.role}` : ''}`,
    ...facts({
      case: `${elements}, ${counted(grid.steps, 'step')} of ${grid.stepMinutes} min`,
      'first step': `${localTime(grid.start)} ${ZONE.name}`,
      ...planning,
      plan: grid.planRunId === null ? 'none yet; "tieline plan now" makes one' : `of run ${grid.planRunId}`,
      planning: grid.runningRunId && `as run ${grid.runningRunId}`,
    }),
    ...grid.staleBecause.map((reason) => `Stale: ${reason}`),
  ];
}
