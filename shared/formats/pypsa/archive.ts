import { Unzip, UnzipInflate, unzipSync } from 'fflate';
import { InputError } from '../../errors.ts';
import { type InputFile, SIZE_LIMIT } from '../input-file.ts';
import { LIMITS } from '../limits.ts';
import { listNames, quote } from '../messages.ts';

/** What macOS and editors leave beside the files. */
const LITTER = /(^|\/)(__MACOSX\/|\.[^./]|~\$)/;
/** Deflate packs a thousandfold at most, so a piece of this size unpacks to little. */
const PIECE_BYTES = 2 ** 14;

/** The CSV files of the network in a zip, at whatever depth, by their lower-case names without `.csv`. */
export function tablesInZip(bytes: Uint8Array): Map<string, InputFile> {
  const entries = Object.entries(unzip(bytes)).map(([path, content]) => {
    const parts = path.split(/[/\\]/);
    return { name: parts.pop() ?? '', folder: parts.join('/'), bytes: content };
  });
  const folders = entries.filter(({ name }) => name.toLowerCase() === 'buses.csv').map(({ folder }) => folder);
  if (folders.length === 0) {
    throw new InputError(
      'only a PyPSA network may be a folder or a zip archive, and this has no buses.csv; a workbook is not read',
    );
  }
  if (folders.length > 1) throw new InputError(`this holds several PyPSA networks, in ${listNames(folders)}; give one`);
  const tables = new Map<string, InputFile>();
  for (const { name, bytes } of entries.filter(({ folder }) => folder === folders[0])) {
    const key = name.toLowerCase().slice(0, -'.csv'.length);
    if (tables.has(key)) throw new InputError(`${quote(name)} is there twice, in two spellings`);
    tables.set(key, { name: /^[\w .-]{1,80}$/.test(name) ? name : quote(name), bytes });
  }
  return tables;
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
      if (!/\.csv$/i.test(name) || LITTER.test(name)) return false;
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
