import type { Key, Store } from '../../shared/protocol/ports.ts';

const keyOf = (runId: string): Key => ({ runId, shelf: 'control', name: 'interrupt' });

/** The cloud's Ctrl-C: asks the monitor to end on the best schedule so far. */
export async function requestSettling(workId: string, store: Store): Promise<void> {
  await store.put(keyOf(workId), 1, true);
}

export async function isSettlingRequested(workId: string, store: Store): Promise<boolean> {
  return (await store.get([keyOf(workId)]))[0] === true;
}
