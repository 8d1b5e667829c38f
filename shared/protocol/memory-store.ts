import type { Write } from './batch.ts';
import type { Key, Store } from './ports.ts';

export const keyText = ({ runId, shelf, name, region }: Key): string => `${runId}/${shelf}/${name}/${region ?? ''}`;

/** The store of a run inside one process. */
export class MemoryStore implements Store {
  protected readonly items: Map<string, Write>;

  constructor(items: readonly Write[] = []) {
    this.items = new Map(items.map((item) => [keyText(item.key), item]));
  }

  async get(keys: readonly Key[]): Promise<unknown[]> {
    return keys.map((key) => this.items.get(keyText(key))?.value);
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    const text = keyText(key);
    if ((this.items.get(text)?.version ?? -Infinity) >= version) return false;
    this.items.set(text, { key, version, value });
    return true;
  }
}
