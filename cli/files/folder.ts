import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, sep } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { SIZE_LIMIT } from '../../shared/formats/input-file.ts';
import { LIMITS } from '../../shared/formats/limits.ts';
import { quote } from '../../shared/formats/messages.ts';

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** The names of the CSV files in a folder. */
export function tablesIn(folder: string): string[] {
  const isTable = (name: string) => /^[^.].*\.csv$/i.test(name) && statSync(join(folder, name)).isFile();
  return readdirSync(folder).filter(isTable).sort();
}

/** A folder's tables as one zip archive, so that a case is one file wherever it is read, sent or stored. */
export async function zipOfFolder(folder: string): Promise<Uint8Array> {
  const files = (await dataSetFiles(folder)) ?? tablesIn(folder).map((name) => [name, join(folder, name)]);
  const size = files.reduce((total, [, path]) => total + statSync(path).size, 0);
  if (size > LIMITS.bytes) throw new InputError(`its tables are larger than ${SIZE_LIMIT}`);
  const { zipSync } = await import('fflate');
  const entries = Object.fromEntries(files.map(([name, path]) => [name, readFileSync(path)]));
  // A fixed date keeps the bytes the same from one run to the next.
  return zipSync(entries, { level: 0, mtime: '2000-01-01' });
}

/** A path from `folder`, in whatever letter case the disk has it. */
function found(folder: string, path: string): string | undefined {
  return path.split('/').reduce<string | undefined>((at, part) => {
    if (at === undefined || !isFolder(at)) return undefined;
    const name = part === '..' ? part : readdirSync(at).find((one) => one.toLowerCase() === part);
    return name && join(at, name);
  }, folder);
}

/** The tables of RTS-GMLC or Prescient, with the series that they point to: each one's name in the archive, and its path. */
async function dataSetFiles(given: string): Promise<string[][] | undefined> {
  const { POINTERS, SOURCE_FOLDER, readPointers } = await import('../../shared/formats/rts-gmlc/pointers.ts');
  const pointers = found(given, POINTERS) ?? found(given, `${SOURCE_FOLDER}/${POINTERS}`);
  if (!pointers) return undefined;
  if (statSync(pointers).size > LIMITS.bytes) throw new InputError(`${POINTERS} is larger than ${SIZE_LIMIT}`);
  const folder = realpathSync(dirname(pointers));
  const inArchive = basename(folder).toLowerCase() === SOURCE_FOLDER ? SOURCE_FOLDER : 'tables';
  const files = new Map(tablesIn(folder).map((name) => [`${inArchive}/${name}`, join(folder, name)]));
  const seen = new Set(tablesIn(folder).map((name) => name.toLowerCase()));
  const inside = (path: string) => (path.startsWith('../') ? dirname(folder) : folder) + sep;
  for (const { place, path = '' } of readPointers({ name: POINTERS, bytes: readFileSync(pointers) }, inArchive)) {
    const onDisk = path && found(folder, path);
    if (onDisk && !realpathSync(onDisk).startsWith(inside(path)))
      throw new InputError(`${place}: ${quote(path)} is a link that leads out of the data set`);
    if (onDisk && !seen.has(path)) files.set(posix.join(inArchive, posix.dirname(path), basename(onDisk)), onDisk);
    seen.add(path);
  }
  return [...files];
}
