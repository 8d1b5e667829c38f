import { group, sum } from 'd3-array';
import { areScenariosApart, type Steps, scenarioAt } from '../../grid/scenarios.ts';
import type { Epoch } from '../../protocol/epoch.ts';

/**
 * Constraints that are priced and tested by themselves: those of one scenario, or else all. Together, the scenarios
 * need two or three times as many steps of the bundle method.
 */
export interface Lot extends Pick<Epoch, 'constraints' | 'prices'> {
  scenario?: number;
  /** Its constraints' places among the epoch's. */
  indices: number[];
}

export function lotsOf({ constraints, prices }: Epoch, all: Steps): Lot[] {
  const every = [...constraints.keys()];
  if (!areScenariosApart(all)) return [{ constraints, prices, indices: every }];
  return [...group(every, (i) => scenarioAt(all, constraints[i].step))].map(([scenario, indices]) => ({
    scenario,
    indices,
    constraints: indices.map((i) => constraints[i]),
    prices: Float64Array.from(indices, (i) => prices[i]),
  }));
}

/** The epoch's prices, from each lot's. */
export function joinedPrices(lots: readonly Lot[], byLot: readonly Float64Array[]): Float64Array {
  const prices = new Float64Array(sum(byLot, ({ length }) => length));
  for (const [at, { indices }] of lots.entries()) for (const [k, i] of indices.entries()) prices[i] = byLot[at][k];
  return prices;
}
