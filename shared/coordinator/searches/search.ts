import type { SearchName, SearchRecord } from '../../grid/solution.ts';
import type { Tick } from '../tick.ts';

/**
 * A primal heuristic: one way to look for a cheaper schedule. None bears on validity or on the bound, so any can be
 * turned off. `On` is what it looks at and acts on: `list.ts` says when each is asked.
 */
export interface Search<On, Run = Tick> {
  name: SearchName;
  isDue(run: Run, on: On): boolean;
  call(run: Run, on: On): Promise<void> | void;
}

export const isOn = ({ ledger }: Tick, name: SearchName): boolean => !ledger.search.without.includes(name);

export const firstDue = <On>(tick: Tick, searches: readonly Search<On>[], on: On): Search<On> | undefined =>
  searches.find((search) => isOn(tick, search.name) && search.isDue(tick, on));

/** False if none is due. */
export async function callFirstDue<On>(tick: Tick, searches: readonly Search<On>[], on: On): Promise<boolean> {
  const search = firstDue(tick, searches, on);
  if (search) await callSearch(tick, search, on);
  return search !== undefined;
}

export async function callSearch<On>(tick: Tick, search: Search<On>, on: On): Promise<void> {
  const { search: state } = tick.ledger;
  closeRecord(tick, 0);
  recordOf(state.records, search.name).calls++;
  state.active = { name: search.name, fromSolves: tick.solves };
  await search.call(tick, on);
}

/** Credits the search that was called last with the solves since, and with this gain in $. */
export function closeRecord({ ledger: { search }, solves }: Tick, gain: number): void {
  if (!search.active) return;
  const record = recordOf(search.records, search.active.name);
  record.solves += solves - search.active.fromSolves;
  record.gain += gain;
  search.active = undefined;
}

/** It is added to the list if need be. */
export function recordOf(records: SearchRecord[], name: SearchName): SearchRecord {
  return (
    records.find((record) => record.name === name) ?? records[records.push({ name, calls: 0, solves: 0, gain: 0 }) - 1]
  );
}
