import type { Key, Message, Shelf, Store } from './ports.ts';

export interface Write {
  key: Key;
  version: number;
  value: unknown;
}

/** All that one invocation of a region leaves behind: its items, and its next message unless it stops there. */
export interface Batch {
  writes: Write[];
  next?: Message;
}

export const writesTo = ({ writes }: Batch, ...shelves: Shelf[]): Write[] =>
  writes.filter(({ key }) => shelves.includes(key.shelf));

/**
 * The region's state goes first, and its publication last, since that says that the rest is there. Of two copies of a
 * message, one alone stores its state, and one alone publishes it and goes on. False for a copy that is overtaken.
 */
export async function writeAll(batch: Batch, store: Store): Promise<boolean> {
  const write = async (shelf: Shelf) => {
    const written = await Promise.all(
      writesTo(batch, shelf).map(({ key, version, value }) => store.put(key, version, value)),
    );
    return written.every(Boolean);
  };
  if (!(await write('private'))) return false;
  // A copy that died may have written these already.
  await write('report');
  return write('public');
}
