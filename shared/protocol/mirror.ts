import { type Batch, writeAll } from './batch.ts';
import type { Change, Known } from './calls.ts';
import { type Items, SHELVES } from './items.ts';
import { MemoryStore } from './memory-store.ts';
import type { Key, Reader, Store } from './ports.ts';

/** Sends what is to leave of a batch. It resolves once the answer is in the mirror, and never rejects. */
export type Publish = (batch: Batch) => Promise<void>;

/**
 * One run's store at a party: its private items, which lie in `own`, and a copy of those that it may read. The answer to
 * an invocation's batch brings what the next one reads, so an invocation costs one round trip.
 */
export class Mirror implements Reader {
  private readonly copies = new MemoryStore();
  private readonly versions = new Map<string, number>();
  private published = Promise.resolve();

  constructor(
    readonly runId: string,
    private readonly own: Store,
    private readonly publish: Publish,
  ) {}

  get known(): Known | undefined {
    const { runId, versions } = this;
    const [epochId, screeningId, boundId] = ['epoch', 'screeningRequest', 'boundRequest'].map(
      (name) => versions.get(name) ?? 0,
    );
    return versions.has('terms') ? { runId, system: versions.has('system'), epochId, screeningId, boundId } : undefined;
  }

  apply(changes: readonly Change[]): void {
    for (const { name, region, version, value } of changes) {
      this.versions.set(name, Math.max(version, this.versions.get(name) ?? 0));
      void this.copies.put({ runId: this.runId, shelf: SHELVES[name as keyof Items], name, region }, version, value);
    }
  }

  async get(keys: readonly Key[]): Promise<unknown[]> {
    await this.published;
    const [own, copies] = await Promise.all([this.own.get(keys), this.copies.get(keys)]);
    return keys.map((_, at) => own[at] ?? copies[at]);
  }

  async write(batch: Batch): Promise<boolean> {
    const put: Store['put'] = (key, ...item) => (key.shelf === 'private' ? this.own : this.copies).put(key, ...item);
    const isFirst = await writeAll(batch, { put });
    if (isFirst) this.published = this.published.then(() => this.publish(batch));
    return isFirst;
  }
}
