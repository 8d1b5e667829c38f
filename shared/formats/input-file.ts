import { gunzipSync } from 'node:zlib';
import { InputError } from '../errors.ts';
import { LIMITS, refuseAbove } from './limits.ts';
import type { Warnings } from './messages.ts';

/** A file's content, with the name that messages call it by. The format is told from the content alone. */
export interface InputFile {
  name: string;
  bytes: Uint8Array;
  /** Of a case: the files of its further scenarios. */
  others?: InputFile[];
}

/** What a case may need beside its file. */
export interface CaseExtras {
  profile?: InputFile;
  units?: InputFile;
  /** A forecast with scenarios, to lay over the case. `readStudyCase` does that. */
  scenarios?: InputFile;
  /** When the first step begins, for a forecast with times. By default that is its first row. */
  startMs?: number;
  /** Makes a loss curve of each line's resistance, in a PyPSA network too. */
  losses?: boolean;
  /** The stretch to take of a data set that covers a year: its start in ISO 8601, and its length. */
  start?: string;
  hours?: number;
  /** In the place of `hours`, for a caller that takes any other case at its own length. */
  wantedHours?: number;
  /** The case is only to be written out, so a format without costs may leave them at 0. */
  needsNoCosts?: boolean;
}

export const SIZE_LIMIT = `the limit of ${LIMITS.bytes / 2 ** 20} MiB`;

/** The same file, unzipped if it is gzipped. */
export function gunzipped({ name, bytes }: InputFile): InputFile {
  if (bytes.length > LIMITS.bytes) throw new InputError(`the file is larger than ${SIZE_LIMIT}`);
  return { name, bytes: startsWith(bytes, 0x1f, 0x8b) ? unzip(bytes) : bytes };
}

/** The text of a file, whether or not it is gzipped, and however it is encoded. Every line ends in `\n`. */
export function textOf(file: InputFile, warnings?: Warnings): string {
  const { bytes } = gunzipped(file);
  if (startsWith(bytes, 0x43, 0x44, 0x46, 1) || startsWith(bytes, 0x43, 0x44, 0x46, 2))
    throw new InputError('this is netCDF 3; save a PyPSA network as netCDF 4, or with its export_to_csv_folder');
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0))
    throw new InputError('this is an .xls workbook, or one with a password; save it as .xlsx, without one');
  if (isHdf5(bytes)) throw new InputError('this is a netCDF or HDF5 file, which can only be a case');
  if (isZip(bytes)) throw new InputError('this is a zip archive or a workbook, which is not read here');
  const text = decode(bytes, warnings);
  if (text.includes('\0')) throw new InputError('this is not a text file in UTF-8, UTF-16 or Windows-1252');
  if (!/\S/.test(text)) throw new InputError('the file is empty');
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/** The lines of a text that holds tables. */
export function linesOf(text: string): string[] {
  const lines = text.split('\n', LIMITS.records + 1);
  refuseAbove(LIMITS.records, lines.length, 'lines');
  for (const { length } of lines) refuseAbove(LIMITS.rowLength, length, 'characters in one line');
  return lines;
}

const startsWith = (bytes: Uint8Array, ...magic: number[]) => magic.every((byte, index) => bytes[index] === byte);

/** An archive begins with its first entry, or with its end if it has none. */
export const isZip = (bytes: Uint8Array): boolean =>
  startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0x50, 0x4b, 5, 6);

export const isHdf5 = (bytes: Uint8Array): boolean => startsWith(bytes, 0x89, 0x48, 0x44, 0x46);

function unzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.bytes });
  } catch (error) {
    if (error instanceof RangeError) throw new InputError(`unzipped, the file is larger than ${SIZE_LIMIT}`);
    throw new InputError('the gzip data is damaged or cut off');
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero half of the first character, which is ASCII in every format. */
function unicodeEncoding(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe) || bytes[1] === 0) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || bytes[0] === 0) return 'utf-16be';
  return 'utf-8';
}

function decode(bytes: Uint8Array, warnings?: Warnings): string {
  const encoding = unicodeEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') throw new InputError('this is not a text file, or its UTF-16 is damaged or cut off');
    warnings?.add('A file that is not UTF-8 was read as Windows-1252; check names with accents.');
    // Streaming avoids a shortcut in some releases of Node that reads this code page as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}
