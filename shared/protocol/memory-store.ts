import type { Key, Store } from './ports.ts';

export const keyText = ({ runId, shelf, name, region }: Key): string => `${runId}/${shelf}/${name}/${region ?? ''}`;

/** The store of a run inside one process. */
export class MemoryStore implements Store {
  private readonly items = new Map<string, { version: number; value: unknown }>();

  async get(keys: readonly Key[]): Promise<unknown[]> {
    return keys.map((key) => this.items.get(keyText(key))?.value);
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    const text = keyText(key);
    if ((this.items.get(text)?.version ?? -Infinity) >= version) return false;
    this.items.set(text, { version, value });
    return true;
  }
}
