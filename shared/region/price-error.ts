import { likelihoodOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { coarse } from '../admm/vectors.ts';
import type { Report } from '../protocol/publication.ts';
import type { Reading } from './market.ts';
import { type ConstraintSet, pointPrices } from './patterns.ts';
import type { Iterate } from './state.ts';

/** An iterate is the region's best answer to its own marginal costs. This says how far those are from the epoch's prices. */
export function priceErrorOf(
  { system, territory, epoch, nominalWeights }: Reading,
  set: ConstraintSet,
  { marginalCosts }: Iterate,
): Report['priceError'] {
  const prices = pointPrices(set, epoch.prices, marginalCosts.length);
  const likelihood = (i: number) => likelihoodOf(system, Math.floor(i / territory.terminals.pointCount));
  let [worth, weight] = [0, 0];
  for (let i = 0; i < prices.length; i++) {
    worth += nominalWeights[i] * Math.abs(prices[i]);
    weight += nominalWeights[i] * likelihood(i);
  }
  const level = Math.max(worth / weight, TUNING.leastPriceLevel * system.priceScale);
  let share = 0;
  for (let i = 0; i < prices.length; i++)
    share = Math.max(
      share,
      Math.abs(marginalCosts[i] - prices[i]) / Math.max(Math.abs(prices[i]), level * likelihood(i)),
    );
  return { epochId: epoch.id, share: coarse(share, 2) };
}
