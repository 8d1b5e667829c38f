import type { Change, Known } from './calls.ts';
import type { Items } from './items.ts';
import { othersOf } from './others.ts';
import type { Cache, Reader } from './ports.ts';
import type { Publication } from './publication.ts';
import { RunReader } from './run-store.ts';
import type { System } from './terms.ts';

/**
 * All that a party which calls the coordinator is told of a run, less what it has already. Where the store has a figure for
 * each party, it gets the sum over the others.
 */
export async function changesFor(
  party: number,
  runId: string,
  known: Known | undefined,
  ports: { store: Reader; cache?: Cache },
): Promise<Change[]> {
  const run = new RunReader(runId, ports, 'control');
  const terms = await run.terms();
  const [orders, decision, ...board] = await run.find([
    ['orders'],
    ['decision'],
    ...terms.seams.parties.map((_, region) => ['publication', region] as const),
  ]);
  const has = known?.runId === runId ? known : undefined;
  const changes: Change[] = [];
  const tell = <Name extends keyof Items>(name: Name, version: number, value?: Items[Name], region?: number) =>
    value && changes.push({ name, region, version, value });
  if (!has) tell('terms', 0, terms);
  if (!orders) return changes;

  const latest = <Name extends 'epoch' | 'screeningRequest' | 'boundRequest'>(name: Name, id: number, had = 0) =>
    id > had ? run.cached(name, undefined, (item) => item.id >= id) : undefined;
  const [system, epoch, screeningRequest, boundRequest] = await Promise.all([
    orders.screeningId > 0 && !has?.system ? run.cached('system') : undefined,
    latest('epoch', orders.epochId),
    latest('screeningRequest', orders.screeningId, has?.screeningId),
    latest('boundRequest', orders.boundId, has?.boundId),
  ]);
  tell('system', 0, system && withoutTotals(system));
  tell('screeningRequest', screeningRequest?.id ?? 0, screeningRequest);
  tell('boundRequest', boundRequest?.id ?? 0, boundRequest);
  if (epoch) {
    if (epoch.id > (has?.epochId ?? 0)) tell('epoch', epoch.id, { ...epoch, seeds: [] });
    const version = board.reduce((sum, one) => sum + (one?.sequence ?? 0), orders.version + epoch.id);
    if (!orders.stopped) tell('others', version, othersOf(party, board, { orders, epoch, steps: terms.seams.steps }));
  }
  for (const [region, one] of board.entries()) tell('publication', one?.sequence ?? 0, one && countersOf(one), region);
  tell('orders', orders.version, orders);
  tell('decision', 0, decision);
  return changes;
}

const withoutTotals = (system: System): System => ({
  ...system,
  openings: system.openings.map((one) => ({ ...one, loadMw: new Float64Array(), capacityMw: 0, priceScale: 0 })),
});

const countersOf = ({ contribution, spareMw, before, ...counters }: Publication): Publication => ({
  ...counters,
  changeMw: 0,
});
