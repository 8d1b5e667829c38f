import { type Change, isRelayed, type News } from '../../shared/protocol/calls.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import type { Key, Message, Queue, Store } from '../../shared/protocol/ports.ts';
import type { Publication } from '../../shared/protocol/publication.ts';

/** One run's store and queue at the coordinator. It numbers each change, so that a party can fetch just the new ones. */
export class Relay implements Store, Queue {
  private readonly store = new MemoryStore();
  private readonly relayed = new Map<string, { cursor: number; change: Change }>();
  private readonly wakes: News['wake'][] = [];
  /** By region: the version of its state on which its last publication rests. */
  private readonly versions: number[] = [];

  constructor(
    readonly runId: string,
    private readonly nextCursor: () => number,
  ) {}

  get(keys: readonly Key[]): Promise<unknown[]> {
    return this.store.get(keys);
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    if (!(await this.store.put(key, version, value))) return false;
    const { name, region } = key;
    if (region !== undefined && name === 'publication') this.versions[region] = (value as Publication).reportId;
    if (isRelayed(name)) {
      this.relayed.set(`${name}/${region}`, { cursor: this.nextCursor(), change: { name, region, version, value } });
    }
    return true;
  }

  async send(messages: readonly Message[]): Promise<void> {
    for (const { region, sequence } of messages) {
      this.wakes[region] = { cursor: this.nextCursor(), sequence };
    }
  }

  /** Undefined if the region has published nothing. */
  versionOf(region: number): number | undefined {
    return this.versions[region];
  }

  wakeSince(cursor: number, region: number): News['wake'] {
    const wake = this.wakes[region];
    return wake && wake.cursor > cursor ? wake : undefined;
  }

  changesSince(cursor: number): Change[] {
    return [...this.relayed.values()].filter((item) => item.cursor > cursor).map(({ change }) => change);
  }
}
