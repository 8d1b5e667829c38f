import { install } from '../../../functions/server/host.ts';
import { noteFault } from '../faults.ts';
import { State } from '../state.ts';
import type { Serving } from './serve.ts';

/** A study waits for a party, where a pool by the clock plans around it. */
export async function coordinatePool(folder: string, given: Omit<Serving, 'state'>): Promise<void> {
  const state = await State.open(folder, 'coordinator');
  const names = given.seams.partition.map(({ name }) => name);
  install({
    folder,
    names,
    silentAfterMs: given.hours === undefined ? given.patienceMs : Infinity,
    onFault: noteFault,
  });
  await (await import('./serve.ts')).serve({ ...given, state });
}
