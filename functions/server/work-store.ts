import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import type { Key, Store } from '../../shared/protocol/ports.ts';
import { namesIn, writeWhole } from './disk.ts';

type Items = Map<string, { version: number; value: unknown }>;

/** A party that was away takes up the plan that it helped to make, if no more attempts than this have followed. */
const KEPT_ON_DISK = 48;
const KEPT_IN_MEMORY = 6;

const nameOf = ({ shelf, region, name }: Key): string => `${shelf}.${region ?? 'all'}.${name}`;

/**
 * The working items of the last few attempts. A party's private items are saved as they are written, so that it can go
 * on after a restart. The coordinator's are saved once they hold a decision, since until then it can start over.
 */
export class WorkStore implements Store {
  private readonly attempts = new LRUCache<string, Items>({ max: KEPT_IN_MEMORY });

  constructor(
    private readonly folder: string,
    private readonly onWrite: (key: Key) => void,
  ) {}

  async get(keys: readonly Key[]): Promise<unknown[]> {
    return keys.map((key) => this.itemsOf(key.runId)?.get(nameOf(key))?.value);
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    const items = this.itemsOf(key.runId) ?? this.begin(key.runId);
    if ((items.get(nameOf(key))?.version ?? -Infinity) >= version) return false;
    if (key.shelf === 'private')
      writeWhole(join(this.folder, key.runId, nameOf(key)), serialize({ version, value }), false);
    items.set(nameOf(key), { version, value });
    this.onWrite(key);
    return true;
  }

  /** The decision goes last, so that where it is found, all is there. */
  save(workId: string): void {
    const items = [...(this.itemsOf(workId) ?? [])];
    items.sort(([a], [b]) => Number(a.endsWith('.decision')) - Number(b.endsWith('.decision')));
    for (const [name, item] of items) writeWhole(join(this.folder, workId, name), serialize(item));
  }

  /** None for an id that no attempt has, which a party may have sent. What a power cut has damaged counts as lost. */
  private itemsOf(workId: string): Items | undefined {
    const known = this.attempts.get(workId);
    const names = known || !/^[\w-]{1,64}$/.test(workId) ? [] : namesIn(join(this.folder, workId));
    if (names.length === 0) return known;
    try {
      const items: Items = new Map(
        names.map((name) => [name, deserialize(readFileSync(join(this.folder, workId, name)))]),
      );
      this.attempts.set(workId, items);
      return items;
    } catch {
      return undefined;
    }
  }

  private begin(workId: string): Items {
    const saved = namesIn(this.folder).map((name) => join(this.folder, name));
    const byAge = saved.map((path) => ({ path, ms: statSync(path).mtimeMs })).sort((a, b) => b.ms - a.ms);
    for (const { path } of byAge.slice(KEPT_ON_DISK)) rmSync(path, { recursive: true, force: true });
    const items: Items = new Map();
    this.attempts.set(workId, items);
    return items;
  }
}
