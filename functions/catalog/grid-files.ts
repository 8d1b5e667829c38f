import { randomUUID } from 'node:crypto';
import { bucket } from '#platform/ports.ts';
import type { InputFile } from '../../shared/formats/input-file.ts';
import { readRegions } from '../../shared/formats/regions.ts';
import type { Case, Partition } from '../../shared/grid/case.ts';
import { partitionByAreas, partitionGrid } from '../../shared/grid/partition.ts';
import type { Forecast } from '../../shared/operations/forecast.ts';
import { defaultPartition } from '../../shared/study/regions.ts';
import type { CaseFiles, Role } from '../role.ts';
import { type GridFiles, type GridRecord, grids, type RegionChoice } from './grids.ts';

/** Stores a file, and returns the key for the record to name it by. */
export type Save = (part: keyof GridFiles, content: Uint8Array | string) => Promise<string>;

/**
 * Changes a grid together with its files. A file is never overwritten: the record turns to a new one in one write,
 * and then every file that it does not name is removed.
 */
export async function changeGridFiles<After extends GridRecord | undefined>(
  name: string,
  decide: (record: GridRecord | undefined, save: Save) => After | Promise<After>,
) {
  const saved: string[] = [];
  const save: Save = async (part, content) => {
    const key = `grids/${randomUUID()}/${part}`;
    await bucket.put(key, content);
    saved.push(key);
    return key;
  };
  const change = await grids.change(name, (record) => decide(record, save));
  const keysOf = (record?: GridRecord): string[] => Object.values(record?.files ?? {}).filter(Boolean);
  const unnamed = [...saved, ...keysOf(change.before)].filter((key) => !keysOf(change.after).includes(key));
  await Promise.all(unnamed.map((key) => bucket.remove(key)));
  return change;
}

export async function storedFile({ name, files }: GridRecord, part: keyof GridFiles): Promise<InputFile | undefined> {
  const key = files[part];
  return key === undefined ? undefined : { name: `the ${part} of ${name}`, bytes: await bucket.get(key) };
}

export async function loadCaseFiles(record: GridRecord): Promise<CaseFiles> {
  const [bytes, profile, units, seams] = await Promise.all([
    bucket.get(record.files.case),
    storedFile(record, 'profile'),
    storedFile(record, 'units'),
    storedFile(record, 'seams'),
  ]);
  return { case: { name: record.name, bytes }, profile, units, seams };
}

export const loadCase = async (role: Role, record: GridRecord): Promise<Case> =>
  role.readCase(await loadCaseFiles(record));

/** The regions chosen for this run; or else the stored ones; or else an automatic cut. */
export async function loadPartition(record: GridRecord, grid: Case, choice?: RegionChoice): Promise<Partition> {
  if (choice === 'areas') return partitionByAreas(grid);
  const file = choice === undefined ? await storedFile(record, 'regions') : undefined;
  if (file) return readRegions(file, grid);
  return choice === undefined ? defaultPartition(grid) : partitionGrid(grid, choice);
}

export async function loadForecasts(record: GridRecord): Promise<Forecast[]> {
  const file = await storedFile(record, 'forecasts');
  return file ? JSON.parse(new TextDecoder().decode(file.bytes)) : [];
}
