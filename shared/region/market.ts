import { clearingPrices } from '../admm/prices.ts';
import { sumOf } from '../admm/vectors.ts';
import type { Contribution, Epoch } from '../protocol/epoch.ts';
import type { Orders } from '../protocol/orders.ts';
import { type Board, contributionIn } from '../protocol/readiness.ts';
import type { Context } from './context.ts';
import { type ConstraintSet, contributionOf, pointPrices } from './patterns.ts';
import type { RegionState } from './state.ts';

/** What a region has read for one iteration. */
export interface Reading extends Context {
  orders: Orders;
  epoch: Epoch;
  board: Board;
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

/** From the latest values that the neighbours have published, however old. */
export function readMarket({ territory, epoch, board }: Reading, state: RegionState): Market {
  const { region, terminals } = territory;
  const { iterate, weights, aliases, publication } = state;
  const set = terminals.constraintsOf(epoch, aliases.flows);
  const others = epoch.neighbours[region].map((other) => contributionIn(epoch, other, board[other]));
  const published = publication.epochId === epoch.id ? publication.contribution : undefined;
  const own = published ?? contributionOf(set, weights, iterate.pointMw, iterate.prices);
  const blocks = epoch.blocks.filter(({ regions }) => regions.includes(region));
  const constraintPrices = clearingPrices(
    epoch.constraints,
    blocks,
    sumOf([own, ...others].map(({ interceptMw }) => interceptMw)),
    epoch.prices,
  );
  return {
    ...set,
    own,
    othersMw: sumOf([new Float64Array(epoch.constraints.length), ...others.map(({ mw }) => mw)]),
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
