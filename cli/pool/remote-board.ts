import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { type ExchangeReply, type ExchangeRequest, exchangeReply } from '../../shared/pool/exchange.ts';
import { type Batch, writeAll, writesTo } from '../../shared/protocol/batch.ts';
import { SCHEMAS } from '../../shared/protocol/check.ts';
import { outgoing } from '../../shared/protocol/door.ts';
import type { Items } from '../../shared/protocol/items.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Key, Reader } from '../../shared/protocol/ports.ts';
import { fromWire, toWire } from '../../shared/protocol/wire.ts';
import type { Checkpoint, PrivateItem } from '../parties/checkpoint.ts';
import type { ApiClient } from '../remote/client.ts';

export interface Line {
  api: ApiClient;
  seat: string;
  onSend?(bytes: Uint8Array): void;
}

/** One attempt's store at a party outside AWS: its private items here, and the board through the coordinator's API. */
export class RemoteBoard implements Reader {
  /** The coordinator's clock less this one. Each answer gives a lower bound, so the party never runs ahead. */
  clockOffsetMs = -Infinity;
  private readonly own = new MemoryStore();

  constructor(
    private readonly line: Line,
    private readonly workId: string,
    private readonly checkpoint?: Checkpoint,
  ) {}

  /** Takes up the private items that an earlier process saved of this attempt, and gives them. */
  async restore(region: number): Promise<PrivateItem[]> {
    const kept = this.checkpoint?.load().filter(({ runId }) => runId === this.workId) ?? [];
    for (const { runId, name, version, value } of kept)
      await this.own.put({ runId, shelf: 'private', name, region }, version, value);
    return kept;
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

  /** Only this process writes these items, so one that does not hold on the board is its own, repeated after a lost answer. */
  async write(batch: Batch): Promise<void> {
    if (await writeAll({ writes: writesTo(batch, 'private') }, this.own)) this.checkpoint?.saveFrom(batch);
    const writes = outgoing(batch);
    if (writes.length > 0) await this.exchange({ writes });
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
