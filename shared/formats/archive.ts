import { Unzip, UnzipInflate, unzipSync } from 'fflate';
import { InputError } from '../errors.ts';
import { type InputFile, SIZE_LIMIT } from './input-file.ts';
import { LIMITS } from './limits.ts';
import { listNames, quote } from './messages.ts';

/** What macOS and editors leave beside the files. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^./]|~\$)/;
/** Tables, and the parts of a workbook that hold its cells. */
const WANTED = /\.csv$|^xl\/(workbook|styles|sharedStrings|worksheets\/[^/]+)\.xml$|^xl\/_rels\/workbook\.xml\.rels$/i;
/** Deflate packs a thousandfold at most, so a piece of this size unpacks to little. */
const PIECE_BYTES = 2 ** 14;

/** A zip archive's files, by their paths in lower case. */
export type Archive = Map<string, InputFile>;

export const isWorkbook = (archive: Archive): boolean => archive.has('xl/workbook.xml');

export function openArchive(bytes: Uint8Array): Archive {
  const archive: Archive = new Map();
  for (const [given, content] of Object.entries(unzip(bytes))) {
    const path = given.replaceAll('\\', '/');
    const name = path.slice(path.lastIndexOf('/') + 1);
    if (archive.has(path.toLowerCase())) throw new InputError(`${quote(name)} is there twice, in two spellings`);
    archive.set(path.toLowerCase(), { name: /^[\w ().-]{1,80}$/.test(name) ? name : quote(name), bytes: content });
  }
  return archive;
}

/** Without `.` and `..`, but for those that lead above its start. */
export function normalPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/') + 1);

/** The one folder, at whatever depth, that holds this table. It ends in a slash, unless it is the top. */
export function folderWith(archive: Archive, table: string): string | undefined {
  const folders = [...archive.keys()].filter((path) => path === folderOf(path) + table).map(folderOf);
  if (folders.length < 2) return folders[0];
  throw new InputError(
    `this holds several networks, in ${listNames(folders.map((one) => one.slice(0, -1)))}; give one`,
  );
}

/** A folder's tables, by their lower-case names without `.csv`. */
export function tablesAt(archive: Archive, folder: string): Map<string, InputFile> {
  const inside = [...archive].filter(([path]) => folderOf(path) === folder && path.endsWith('.csv'));
  return new Map(inside.map(([path, file]) => [path.slice(folder.length, -'.csv'.length), file]));
}

function unzip(bytes: Uint8Array): Record<string, Uint8Array> {
  try {
    const declared = declaredSizes(bytes);
    refuseUnderstated(bytes, declared);
    return unzipSync(bytes, { filter: ({ name }) => declared.has(name) });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      'this zip archive or workbook is damaged, cut off, encrypted, or not packed by the usual method',
    );
  }
}

/** By path, for each table. It unpacks nothing. */
function declaredSizes(bytes: Uint8Array): Map<string, number> {
  const declared = new Map<string, number>();
  let total = 0;
  unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (!WANTED.test(name) || LITTER.test(name)) return false;
      total += Math.max(size, originalSize);
      if (total > LIMITS.bytes) throw new InputError(`unzipped, its tables are larger than ${SIZE_LIMIT}`);
      declared.set(name, originalSize);
      return false;
    },
  });
  return declared;
}

/** An entry is unpacked into a buffer of the size that it declares, which would cut off the rest without a word. */
function refuseUnderstated(bytes: Uint8Array, declared: Map<string, number>): void {
  let understated: string | undefined;
  const stream = new Unzip((entry) => {
    const size = declared.get(entry.name);
    if (size === undefined) return;
    let unpacked = 0;
    entry.ondata = (_error, piece) => {
      unpacked += piece?.length ?? 0;
      if (unpacked > size) understated ??= entry.name;
    };
    entry.start();
  });
  stream.register(UnzipInflate);
  for (let at = 0; at < bytes.length && understated === undefined; at += PIECE_BYTES) {
    stream.push(bytes.subarray(at, at + PIECE_BYTES));
  }
  if (understated === undefined) return;
  throw new InputError(
    `${quote(understated)} is larger than the ${declared.get(understated)} bytes that the zip archive declares for it; pack the folder again`,
  );
}
