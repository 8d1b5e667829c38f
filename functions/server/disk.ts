/** Files that only their owner can read, and that are replaced whole. */
import * as fs from 'node:fs';
import { dirname } from 'node:path';

export const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

/** A file that is not `durable` outlasts its process, but perhaps not a power cut. */
export function writeWhole(path: string, content: Uint8Array | string, durable = true): void {
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}~`;
  flushed(fs.openSync(draft, 'w', 0o600), durable, (file) => fs.writeFileSync(file, content));
  fs.renameSync(draft, path);
  if (durable && process.platform !== 'win32') flushed(fs.openSync(dirname(path), 'r'), true);
}

function flushed(file: number, durable: boolean, write?: (file: number) => void): void {
  try {
    write?.(file);
    if (durable) fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** In order, and without what a killed process had only begun to write. */
export const namesIn = (folder: string): string[] =>
  (unlessMissing(() => fs.readdirSync(folder)) ?? []).filter((name) => !name.endsWith('~')).sort();
