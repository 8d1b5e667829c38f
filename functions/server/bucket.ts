import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from './disk.ts';
import { host } from './host.ts';

export { isMissing } from './disk.ts';

export const LINK_SECONDS = 900;

/** No answer is too long to give at once. */
export const INLINE_BYTES = Infinity;

/** A file for each object. Keys are made of ids, and never of a user's text. */
export class Bucket {
  constructor(private readonly folder: string) {}

  async put(key: string, body: Uint8Array | string, _contentType?: string): Promise<void> {
    writeWhole(join(this.folder, key), body);
  }

  async get(key: string): Promise<Uint8Array> {
    return readFileSync(join(this.folder, key));
  }

  async size(key: string): Promise<number | undefined> {
    return statSync(join(this.folder, key), { throwIfNoEntry: false })?.size;
  }

  async remove(key: string): Promise<void> {
    rmSync(join(this.folder, key), { force: true });
  }

  async removeAll(prefix: string): Promise<void> {
    rmSync(join(this.folder, prefix), { recursive: true, force: true });
  }

  async uploadLink(key: string): Promise<string> {
    return `${host().apiUrl}/${key}`;
  }
}
