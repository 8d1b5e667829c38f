import { type Batch, writeAll } from '../../shared/protocol/batch.ts';
import type { Change } from '../../shared/protocol/calls.ts';
import { type Items, SHELVES } from '../../shared/protocol/items.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Key, Reader } from '../../shared/protocol/ports.ts';
import type { PrivateItem } from './checkpoint.ts';

/** Saves a batch's private items, then sends the others. It resolves once the answer is in the mirror, and never rejects. */
export type Publish = (batch: Batch) => Promise<void>;

/**
 * One run's store at a party: its own items, and a copy of those that it may read. The answer to an invocation's batch
 * brings what the next one reads, so an invocation costs one round trip.
 */
export class Mirror implements Reader {
  private readonly store = new MemoryStore();
  private published = Promise.resolve();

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
    await this.published;
    return this.store.get(keys);
  }

  async write(batch: Batch): Promise<boolean> {
    const isFirst = await writeAll(batch, this.store);
    if (isFirst) this.published = this.published.then(() => this.publish(batch));
    return isFirst;
  }
}
