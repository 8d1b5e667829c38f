import type { Write } from './batch.ts';
import { type Items, PROTOCOL_VERSION, SHELVES } from './items.ts';
import type { Cache, Key, Reader, Shelf, Store } from './ports.ts';
import type { Terms } from './terms.ts';
import { unboxed } from './unboxed.ts';

/** An item's name, and its region if it has one. */
export type Address<Name> = readonly [name: Name, region?: number];

/** An item that should be in the store is not. */
export class MissingItem extends Error {
  constructor(
    message: string,
    /** Whose it is, if a region's. */
    readonly region?: number,
  ) {
    super(message);
  }
}

/** Reads one run's items: those of the protocol, and the `Own` ones that one side keeps on its own shelf. */
export class RunReader<Own = unknown, All extends Items = Items & Own> {
  constructor(
    readonly runId: string,
    private readonly ports: { store: Reader; cache?: Cache },
    private readonly ownShelf: Shelf,
  ) {}

  /** Several items in one call; undefined for one that is absent. */
  find<const A extends readonly Address<keyof All>[]>(
    addresses: A,
  ): Promise<{ [I in keyof A]: All[A[I][0]] | undefined }> {
    const values = this.ports.store.get(addresses.map((address) => this.key(address)));
    return values as Promise<{ [I in keyof A]: All[A[I][0]] | undefined }>;
  }

  /** One item of each of these regions; undefined for a region that has not written it. */
  async each<Name extends keyof All>(name: Name, regions: readonly number[]): Promise<(All[Name] | undefined)[]> {
    return regions.length === 0 ? [] : this.find(regions.map((region): Address<Name> => [name, region]));
  }

  async get<Name extends keyof All>(name: Name, region?: number): Promise<All[Name]> {
    const [value] = await this.find([[name, region]]);
    if (value === undefined) throw new MissingItem(`Run ${this.runId} has no stored ${String(name)}.`, region);
    return value;
  }

  /** From the cache, unless that has none or `isFresh` turns it down. */
  async cached<Name extends keyof All>(
    name: Name,
    region?: number,
    isFresh?: (value: All[Name]) => boolean,
  ): Promise<All[Name]> {
    const known = this.remembered(name, region);
    if (known && (isFresh?.(known) ?? true)) return known;
    const value = await this.get(name, region);
    this.remember([name, region], value);
    return value;
  }

  remembered<Name extends keyof All>(name: Name, region?: number): All[Name] | undefined {
    return this.ports.cache?.get(this.cacheKey(name, region)) as All[Name] | undefined;
  }

  remember<Name extends keyof All>([name, region]: Address<Name>, value: All[Name]): void {
    this.ports.cache?.set(this.cacheKey(name, region), value);
  }

  async terms(): Promise<Terms> {
    const terms = await this.derived('terms', async () => unboxed(await this.get('terms')));
    if (terms.formatVersion === PROTOCOL_VERSION) return terms;
    throw new Error(`Run ${this.runId} was started by another release of tieline. Start it again.`);
  }

  /** Something that follows from fixed items, built once for as long as the cache keeps it. */
  async derived<Value>(name: string, build: () => Value | Promise<Value>): Promise<Value> {
    const key = `${this.runId}/derived/${name}`;
    const known = this.ports.cache?.get(key) as Value | undefined;
    const value = known ?? (await build());
    if (!known) this.ports.cache?.set(key, value);
    return value;
  }

  /** For a batch. */
  writeOf<Name extends keyof All>(address: Address<Name>, version: number, value: All[Name]): Write {
    return { key: this.key(address), version, value };
  }

  private key([name, region]: Address<keyof All>): Key {
    const shelf = SHELVES[name as keyof Items] ?? this.ownShelf;
    return { runId: this.runId, shelf, name: String(name), ...(region === undefined ? {} : { region }) };
  }

  private cacheKey(name: keyof All, region?: number): string {
    return `${this.runId}/${String(name)}/${region ?? ''}`;
  }
}

/** Writes them too. */
export class RunStore<Own = unknown, All extends Items = Items & Own> extends RunReader<Own, All> {
  private readonly store: Store;

  constructor(runId: string, ports: { store: Store; cache?: Cache }, ownShelf: Shelf) {
    super(runId, ports, ownShelf);
    this.store = ports.store;
  }

  put<Name extends keyof All>(address: Address<Name>, version: number, value: All[Name]): Promise<boolean> {
    return this.store.put(this.writeOf(address, version, value).key, version, value);
  }
}
