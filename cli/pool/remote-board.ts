import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { type ExchangeReply, type ExchangeRequest, exchangeReply } from '../../shared/pool/exchange.ts';
import { type RegionItem, SCHEMAS } from '../../shared/protocol/check.ts';
import type { Writes } from '../../shared/protocol/door.ts';
import type { Items } from '../../shared/protocol/items.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Key, Store } from '../../shared/protocol/ports.ts';
import { fromWire, toWire } from '../../shared/protocol/wire.ts';
import type { Checkpoint } from '../parties/checkpoint.ts';
import type { ApiClient } from '../remote/client.ts';

export interface Line {
  api: ApiClient;
  seat: string;
  onSend?(bytes: Uint8Array): void;
}

/** One attempt's store at a party outside AWS: its private items here, and the board through the coordinator's API. */
export class RemoteBoard implements Store {
  /** The coordinator's clock less this one. Each answer gives a lower bound, so the party never runs ahead. */
  clockOffsetMs = -Infinity;
  private readonly own = new MemoryStore();
  private unsent: Writes = [];

  constructor(
    private readonly line: Line,
    private readonly workId: string,
    private readonly checkpoint?: Checkpoint,
  ) {}

  /** Takes up the private items that an earlier process saved of this attempt. Says whether there were any. */
  async restore(region: number): Promise<boolean> {
    const kept = this.checkpoint?.load().filter(({ runId }) => runId === this.workId) ?? [];
    for (const { runId, name, version, value } of kept)
      await this.own.put({ runId, shelf: 'private', name, region }, version, value);
    return kept.length > 0;
  }

  async get(keys: readonly Key[]): Promise<unknown[]> {
    const shared = keys.filter(({ shelf }) => shelf !== 'private');
    const reads = shared.map(({ name, region }) => ({ name, region }));
    const [own, values] = [await this.own.get(keys), reads.length > 0 ? (await this.exchange({ reads })).values : []];
    return keys.map((key, at) => {
      const value = key.shelf === 'private' ? undefined : values[shared.indexOf(key)];
      return value === undefined || value === null ? own[at] : SCHEMAS[key.name as keyof Items].parse(value);
    });
  }

  /** An invocation's writes leave together, with its publication, which is the last. */
  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    if (key.shelf === 'private') {
      const wrote = await this.own.put(key, version, value);
      if (wrote) this.checkpoint?.save({ runId: key.runId, name: key.name, version, value });
      return wrote;
    }
    this.unsent.push({ name: key.name as RegionItem, version, value });
    if (key.name !== 'publication') return true;
    // Only this process writes these items, so a write that did not hold is its own, repeated after a lost answer.
    await this.exchange({ writes: this.unsent.splice(0) });
    return true;
  }

  async exchange({ reads = [], writes = [] }: Partial<ExchangeRequest>): Promise<ExchangeReply> {
    const { api, seat, onSend } = this.line;
    const bytes = toWire({ workId: this.workId, reads, writes });
    onSend?.(bytes);
    const { method, path } = SEAT_ROUTES.exchange;
    const json = { wire: Buffer.from(bytes).toString('base64') };
    const { wire } = await api.json<{ wire: string }>(method, path, { names: { party: seat }, json });
    const reply = fromWire(Buffer.from(wire, 'base64'), exchangeReply);
    this.clockOffsetMs = Math.max(this.clockOffsetMs, reply.clockMs - Date.now());
    return reply;
  }
}
