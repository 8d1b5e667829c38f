import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Kind } from '../aws/records.ts';
import { namesIn, unlessMissing, writeWhole } from './disk.ts';

/** An id is a user's text, and its file's name must be safe, and sort as it does. */
const fileNameOf = (id: string): string => Buffer.from(id).toString('hex');

/** Names that would be too long for a file are no record's. */
const LONGEST_ID_BYTES = 120;

/** A file for each record. One process has the folder, so a change that finds the file as it read it has not been raced. */
export class Records<T> {
  private readonly folder: string;

  constructor(catalog: string, kind: Kind) {
    this.folder = join(catalog, kind);
  }

  async get(id: string): Promise<T | undefined> {
    return parsed(this.text(id));
  }

  async change<After extends T | undefined>(
    id: string,
    decide: (record: T | undefined) => After | Promise<After>,
  ): Promise<{ before: T | undefined; after: After }> {
    for (;;) {
      const text = this.text(id);
      const before = parsed<T>(text);
      const after = await decide(before);
      if (after === before) return { before, after };
      if (this.text(id) !== text) continue;
      await (after === undefined ? this.remove(id) : this.put(id, after as T));
      return { before, after };
    }
  }

  async put(id: string, record: T): Promise<void> {
    writeWhole(join(this.folder, fileNameOf(id)), JSON.stringify(record));
  }

  async remove(id: string): Promise<void> {
    rmSync(join(this.folder, fileNameOf(id)), { force: true });
  }

  async page(limit: number, after = ''): Promise<{ records: T[]; next?: string }> {
    const ids = namesIn(this.folder)
      .filter((name) => name > fileNameOf(after))
      .slice(0, limit + 1)
      .map((name) => Buffer.from(name, 'hex').toString());
    const records = ids.slice(0, limit).map((id) => parsed(this.text(id)) as T);
    return { records, next: ids.length > limit ? ids[limit - 1] : undefined };
  }

  private text(id: string): string | undefined {
    if (id === '' || Buffer.byteLength(id) > LONGEST_ID_BYTES) return undefined;
    return unlessMissing(() => readFileSync(join(this.folder, fileNameOf(id)), 'utf8'));
  }
}

const parsed = <T>(text: string | undefined): T | undefined => (text === undefined ? undefined : JSON.parse(text));
