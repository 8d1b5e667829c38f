import { clearingPrices } from '../admm/prices.ts';
import { sumOf } from '../admm/vectors.ts';
import type { Contribution, Epoch } from '../protocol/epoch.ts';
import type { Orders } from '../protocol/orders.ts';
import type { Others } from '../protocol/others.ts';
import type { Board } from '../protocol/readiness.ts';
import type { Context } from './context.ts';
import { type ConstraintSet, contributionOf, pointPrices } from './patterns.ts';
import type { RegionState } from './state.ts';

/** What a region has read for one iteration. */
export interface Reading extends Context {
  orders: Orders;
  epoch: Epoch;
  board: Board;
  others: Others;
  /** From the latest screening request, for a region that is to decide its commitments. */
  anglesRad?: Float64Array;
  /** The time for deciding commitments is gone, and the run has no schedule yet. */
  isLate: boolean;
}

/** The epoch's constraints, the region's part and the others', and the prices at which they clear. */
export interface Market extends ConstraintSet {
  own: Contribution;
  othersMw: Float64Array;
  constraintPrices: Float64Array;
  /** By point. */
  prices: Float64Array;
}

export function readMarket({ territory, epoch, others }: Reading, state: RegionState): Market {
  const { region, terminals } = territory;
  const { iterate, weights, aliases, publication } = state;
  const set = terminals.constraintsOf(epoch, aliases.flows);
  const published = publication.epochId === epoch.id ? publication.contribution : undefined;
  const own = published ?? contributionOf(set, weights, iterate.pointMw, iterate.prices);
  const blocks = epoch.blocks.filter(({ regions }) => regions.includes(region));
  const constraintPrices = clearingPrices(
    epoch.constraints,
    blocks,
    sumOf([own.interceptMw, others.contribution.interceptMw]),
    epoch.prices,
  );
  return {
    ...set,
    own,
    othersMw: others.contribution.mw,
    constraintPrices,
    prices: pointPrices(set, constraintPrices, weights.length),
  };
}

/** By step, before congestion. */
export function energyPrices({ constraints, patterns, constraintPrices }: Market, steps: number): Float64Array {
  const prices = new Float64Array(steps);
  constraints.forEach(({ subject, step, shape }, i) => {
    if (subject.kind === 'balance' && patterns[shape]) prices[step] = constraintPrices[i];
  });
  return prices;
}
