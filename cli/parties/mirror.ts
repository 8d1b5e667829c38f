import type { Change } from '../../shared/protocol/calls.ts';
import type { RegionItem } from '../../shared/protocol/check.ts';
import type { Writes } from '../../shared/protocol/door.ts';
import { type Items, SHELVES } from '../../shared/protocol/items.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Key, Store } from '../../shared/protocol/ports.ts';
import type { PrivateItem } from './checkpoint.ts';

/** Saves the private items, then sends the others. It resolves once the answer is in the mirror, and never rejects. */
export type Publish = (unsaved: PrivateItem[], unsent: Writes) => Promise<void>;

/**
 * One run's store at a party: its own items, and a copy of those that it may read. An invocation's writes leave together, and
 * their answer brings what the next link reads, so an invocation costs one round trip.
 */
export class Mirror implements Store {
  private readonly store = new MemoryStore();
  private unsaved: PrivateItem[] = [];
  private unsent: Writes = [];
  private flushed = Promise.resolve();

  constructor(
    readonly runId: string,
    private readonly region: number,
    private readonly publish: Publish,
  ) {}

  restore(items: readonly PrivateItem[]): void {
    for (const { runId, name, version, value } of items) {
      void this.store.put({ runId, shelf: 'private', name, region: this.region }, version, value);
    }
  }

  apply(changes: readonly Change[]): void {
    for (const { name, region, version, value } of changes) {
      void this.store.put({ runId: this.runId, shelf: SHELVES[name as keyof Items], name, region }, version, value);
    }
  }

  async get(keys: readonly Key[]): Promise<unknown[]> {
    await this.flush();
    return this.store.get(keys);
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    if (!(await this.store.put(key, version, value))) return false;
    const { runId, name, shelf } = key;
    if (shelf === 'private') this.unsaved.push({ runId, name, version, value });
    else this.unsent.push({ name: name as RegionItem, version, value });
    return true;
  }

  flush(): Promise<void> {
    const [unsaved, unsent] = [this.unsaved, this.unsent];
    [this.unsaved, this.unsent] = [[], []];
    this.flushed = this.flushed.then(() => this.publish(unsaved, unsent));
    return this.flushed;
  }
}
