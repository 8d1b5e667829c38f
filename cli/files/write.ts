import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../shared/errors.ts';
import { isFolder, tablesIn } from './folder.ts';
import { reasonFor } from './reason.ts';

type Path = string | undefined;

/**
 * Refuses, before any work is done, an output that could not be written, that would replace an input, or that is
 * named twice. The outputs are keyed by their flag; `inputs` may hold values that are not paths.
 */
export function checkOutputs(outputs: Record<string, Path>, inputs: readonly unknown[]): void {
  const taken = new Map<string, string>();
  for (const input of inputs) {
    if (typeof input !== 'string' || !fs.existsSync(input)) continue;
    const files = isFolder(input) ? attempt(input, () => tablesIn(input)).map((name) => join(input, name)) : [input];
    for (const file of files) taken.set(identity(file), `the input ${file}`);
  }
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined || path === '/dev/stdout') continue;
    checkName(flag, path);
    if (attempt(path, () => isStream(path))) continue;
    const owner = taken.get(identity(path));
    if (owner) throw new InputError(`${path}: ${flag} would overwrite ${owner}; choose another name`);
    taken.set(identity(path), `the file of ${flag}`);
    attempt(path, () => probe(path));
  }
}

/** Refuses a folder that could not be made or written to. Makes nothing. */
export function checkFolder(flag: string, folder: string): void {
  checkName(flag, folder);
  let existing = resolve(folder);
  while (!fs.existsSync(existing)) existing = dirname(existing);
  attempt(folder, () => probe(join(existing, 'probe')));
}

/** A name that starts with a dash is most likely the next flag, with this one's value forgotten. */
function checkName(flag: string, path: string): void {
  if (path === '') throw new InputError(`${flag}: the name is empty`);
  if (path.startsWith('-'))
    throw new InputError(`${flag} needs a name, but got ${path}; for that name, write ./${path}`);
}

export function makeFolder(folder: string): void {
  attempt(folder, () => fs.mkdirSync(folder, { recursive: true }));
}

let lastOutput = Promise.resolve(false);

/** Whether the last text for standard output got there, which it does not if the reader has left. */
export const outputArrived = (): Promise<boolean> => lastOutput;

/** Writes all of the text or none of it, gzipped if the name ends in `.gz`. No path means standard output. */
export function writeOutput(path: Path, text: string | Uint8Array): void {
  if (path === undefined || path === '/dev/stdout') {
    lastOutput = new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
    return;
  }
  const data = path.endsWith('.gz') ? gzipSync(text) : text;
  attempt(path, () => (isStream(path) ? fs.writeFileSync(path, data) : replace(followLinks(path), data)));
}

function replace(path: string, data: string | Uint8Array): void {
  const temporary = temporaryBeside(path);
  try {
    const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
    fs.writeFileSync(temporary, data, { flag: 'wx', flush: true, mode });
    if (mode !== undefined) fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Tries the write itself, because permission bits do not tell the whole story. */
function probe(path: string): void {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || /[/\\]$/.test(path)) throw new Error('it is a folder');
  if (stats) fs.accessSync(path, fs.constants.W_OK);
  if (!fs.existsSync(dirname(path))) throw new Error(`the folder ${dirname(path)} does not exist`);
  const temporary = temporaryBeside(followLinks(path));
  fs.writeFileSync(temporary, '', { flag: 'wx' });
  fs.rmSync(temporary);
}

/** Whether the path is that of a file, beside which another can be kept. */
export const isFilePath = (path: string): boolean => path !== '/dev/stdout' && !isStream(path);

/** A device or a pipe, such as /dev/null, is written to and never replaced. */
function isStream(path: string): boolean {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** The same for every path that reaches one file. */
function identity(path: string): string {
  if (!fs.existsSync(path)) return join(followLinks(dirname(resolve(path))), basename(path));
  const { dev, ino } = fs.statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

const followLinks = (path: string) => (fs.existsSync(path) ? fs.realpathSync(path) : path);
const temporaryBeside = (path: string) => join(dirname(path), `.tieline-${randomUUID()}.tmp`);

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${path}: cannot be written: ${reasonFor(error)}`, { cause: error });
  }
}
