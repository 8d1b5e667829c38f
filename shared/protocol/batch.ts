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
 * The region's state goes first, so that nothing is published that it could not go on from, and its publication last,
 * since that says that the rest is there. Of two copies of a message, one alone stores its state, and one alone publishes.
 * False for a copy that is overtaken.
 *
 * `goOn` sends the next message. The copy that stored the state does so at once, while it publishes. A copy that finds the
 * state stored and publishes it sends too, since the first may have died. Of those two messages, again one alone goes on.
 */
export async function writeAll(batch: Batch, store: Pick<Store, 'put'>, goOn = async () => {}): Promise<boolean> {
  const write = async (shelf: Shelf) => {
    const written = await Promise.all(
      writesTo(batch, shelf).map(({ key, version, value }) => store.put(key, version, value)),
    );
    return written.every(Boolean);
  };
  const publish = async () => {
    // A copy that died may have written these already.
    await write('report');
    return write('public');
  };
  if (writesTo(batch, 'private').length > 0)
    return (await write('private')) && (await Promise.all([goOn(), publish()]))[1];
  if (!(await publish())) return false;
  await goOn();
  return true;
}
