import { createReadStream } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { InputError } from '../../shared/errors.ts';
import type { InputFile } from '../../shared/formats/input-file.ts';
import { LIMITS, refuseAbove } from '../../shared/formats/limits.ts';
import { quote } from '../../shared/formats/messages.ts';
import { isFolder, zipOfFolder } from './folder.ts';
import { reasonFor } from './reason.ts';

/** A path or `file:` URL, a file's bytes, or its JSON already parsed. For a case, a list of those gives its scenarios. */
export type Source = string | URL | Uint8Array | object;

/** `label` stands for the file's name in messages when there is no path. A `case` or `seams` may be a folder, and a `case` of `-` is standard input. */
export async function readSource(source: Source, label: string): Promise<InputFile> {
  if (typeof source === 'string') return readPath(source, label);
  if (source instanceof URL) return readPath(source.protocol === 'file:' ? fileURLToPath(source) : source.href, label);
  if (source instanceof Uint8Array) return { name: label, bytes: source };
  if (label === 'case' && Array.isArray(source) && source.some(isFile)) return readScenarios(source);
  if (typeof source !== 'object' || source === null) {
    throw new InputError(`${label}: expected a path, bytes or an object, but got ${source}`);
  }
  const json = JSON.stringify(source, (key, value) => {
    // JSON would turn it into null, which reads as "use the default".
    if (Number.isNaN(value)) throw new InputError(`${label}: ${quote(key)} is NaN`);
    return value instanceof Map ? Object.fromEntries(value) : value;
  });
  return { name: label, bytes: new TextEncoder().encode(json) };
}

const isFile = (source: unknown) => typeof source === 'string' || source instanceof URL || source instanceof Uint8Array;

async function readScenarios(sources: readonly Source[]): Promise<InputFile> {
  refuseAbove(LIMITS.scenarios, sources.length, 'scenarios');
  const files: InputFile[] = [];
  for (const [at, source] of sources.entries()) {
    const file = await readSource(source, 'case');
    const isNamed = typeof source === 'string' || source instanceof URL || sources.length === 1;
    files.push(isNamed ? file : { ...file, name: `s${at + 1}` });
  }
  const [first, ...others] = files;
  return others.length > 0 ? { ...first, others } : first;
}

/** Of operands that end with a result. */
export const casesThenResult = (first: string, rest: readonly string[]) => ({
  casePaths: [first, ...rest.slice(0, -1)] as const,
  resultPath: rest[rest.length - 1],
});

async function readPath(path: string, label: string): Promise<InputFile> {
  if (path === '') throw new InputError(`${label}: the file name is empty`);
  try {
    if (label === 'case' && path === '-') return { name: 'standard input', bytes: await standardInput() };
    if ((label === 'case' || label === 'seams') && isFolder(path))
      return { name: path, bytes: await zipOfFolder(path) };
    // One byte past the limit is enough for the reader to refuse it, and a pipe may never end.
    const chunks = await createReadStream(path, { end: LIMITS.bytes, highWaterMark: 1 << 20 }).toArray();
    return { name: path, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw new InputError(`${path}: cannot be read: ${reasonFor(error)}`, { cause: error });
  }
}

let input: Promise<Uint8Array> | undefined;

/** It can be read only once, and a command may ask for its case twice. */
function standardInput(): Promise<Uint8Array> {
  input ??= (async () => {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of process.stdin) {
      size += chunk.length;
      chunks.push(chunk);
      if (size > LIMITS.bytes) break;
    }
    return Buffer.concat(chunks);
  })();
  return input;
}
