import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import { SIZE_LIMIT } from '../../shared/formats/input-file.ts';
import { LIMITS } from '../../shared/formats/limits.ts';

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** The names of the CSV files in a folder, which is how PyPSA keeps a network. */
export function tablesIn(folder: string): string[] {
  const isTable = (name: string) => /^[^.].*\.csv$/i.test(name) && statSync(join(folder, name)).isFile();
  return readdirSync(folder).filter(isTable).sort();
}

/** A folder's tables as one zip archive, so that a case is one file wherever it is read, sent or stored. */
export async function zipOfFolder(folder: string): Promise<Uint8Array> {
  const names = tablesIn(folder);
  const size = names.reduce((total, name) => total + statSync(join(folder, name)).size, 0);
  if (size > LIMITS.bytes) throw new InputError(`its tables are larger than ${SIZE_LIMIT}`);
  const { zipSync } = await import('fflate');
  const entries = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  // A fixed date keeps the bytes the same from one run to the next.
  return zipSync(entries, { level: 0, mtime: '2000-01-01' });
}
