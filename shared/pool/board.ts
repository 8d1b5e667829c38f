import * as z from 'zod';
import { checkItem, type RegionItem, SCHEMAS } from '../protocol/check.ts';
import type { Items } from '../protocol/items.ts';
import type { Cache, Key, Shelf, Store } from '../protocol/ports.ts';
import type { Terms } from '../protocol/terms.ts';
import { fromWire, toWire, WireError } from '../protocol/wire.ts';
import { seatOf } from './seats.ts';

/** Bytes under paths, where a write holds only if its version is the highest yet. */
export interface Shelving {
  get(paths: readonly string[]): Promise<(Uint8Array | undefined)[]>;
  put(path: string, version: number, bytes: Uint8Array): Promise<boolean>;
}

/** The shelf and the party come before the run, so that a role can be held to a party's own items by prefix. */
export const boardPath = (shelf: Shelf, party?: string): Shelf | `${Shelf}/${string}` =>
  party === undefined ? shelf : `${shelf}/${seatOf(party)}`;

const crosses = ({ shelf }: Key) => shelf !== 'private' && shelf !== 'monitor';

/**
 * A run's store in a pool of accounts: what crosses lies on the coordinator's board, in the wire format, and the rest
 * stays in one's own account. Parties write to the board directly, so each item is checked as it is read. One that
 * fails counts as absent, and its party is named to `onBadItem`.
 */
export class BoardStore implements Store {
  constructor(
    private readonly board: Shelving,
    private readonly own: Store,
    private readonly cache: Cache,
    private readonly onBadItem: (key: Key, fault: string) => void,
  ) {}

  async get(keys: readonly Key[]): Promise<unknown[]> {
    const [shared, own] = [keys.filter(crosses), keys.filter((key) => !crosses(key))];
    const [sharedValues, ownValues] = await Promise.all([this.read(shared), own.length > 0 ? this.own.get(own) : []]);
    return keys.map((key) => (crosses(key) ? sharedValues[shared.indexOf(key)] : ownValues[own.indexOf(key)]));
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    if (!crosses(key)) return this.own.put(key, version, value);
    return this.board.put(pathOf(key, await this.termsFor([key])), version, toWire(value));
  }

  private async read(keys: readonly Key[]): Promise<unknown[]> {
    if (keys.length === 0) return [];
    const terms = await this.termsFor(keys);
    const stored = await this.board.get(keys.map((key) => pathOf(key, terms)));
    return stored.map((bytes, at) => bytes && this.checked(keys[at], bytes, terms));
  }

  private checked(key: Key, bytes: Uint8Array, terms: Terms | undefined): unknown {
    const { name, region } = key;
    if (region === undefined || !terms) return fromWire<unknown>(bytes, SCHEMAS[name as keyof Items]);
    try {
      const value = fromWire(bytes, z.unknown());
      const fault = checkItem(name as RegionItem, value, region, terms);
      if (fault) throw new WireError(fault);
      return value;
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      this.onBadItem(key, error.fault);
      return undefined;
    }
  }

  /** A party's item needs its run's terms, for the party's name and the item's sizes. The keys are of one run. */
  private async termsFor(keys: readonly Key[]): Promise<Terms | undefined> {
    const runId = keys.find(({ region }) => region !== undefined)?.runId;
    if (runId === undefined) return undefined;
    const cacheKey = `${runId}/board/terms`;
    const terms = this.cache.get(cacheKey) ?? (await this.read([{ runId, shelf: 'control', name: 'terms' }]))[0];
    if (!terms) throw new Error(`Run ${runId} is not open.`);
    this.cache.set(cacheKey, terms);
    return terms as Terms;
  }
}

function pathOf({ shelf, runId, region, name }: Key, terms: Terms | undefined): string {
  return `${boardPath(shelf, region === undefined ? undefined : terms?.seams.parties[region])}/${runId}/${name}`;
}
