import { likelihoodOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { coarse } from '../admm/vectors.ts';
import { areScenariosApart } from '../grid/scenarios.ts';
import { stepsIn } from '../model/scenarios.ts';
import type { Report } from '../protocol/publication.ts';
import type { Dispatch } from '../resources/dispatch.ts';
import type { Reading } from './market.ts';
import { type ConstraintSet, pointPrices } from './patterns.ts';
import type { Iterate } from './state.ts';

/** An iterate is the region's best answer to its own marginal costs. This says how far those are from the epoch's prices. */
export function priceErrorOf(
  { system, territory, subproblem, epoch, nominalWeights }: Reading,
  set: ConstraintSet,
  { marginalCosts }: Iterate,
  dispatch: Dispatch,
): Report['priceError'] {
  const prices = pointPrices(set, epoch.prices, marginalCosts.length);
  const likelihood = (i: number) => likelihoodOf(system, Math.floor(i / territory.terminals.pointCount));
  let [worth, weight] = [0, 0];
  for (let i = 0; i < prices.length; i++) {
    worth += nominalWeights[i] * Math.abs(prices[i]);
    weight += nominalWeights[i] * likelihood(i);
  }
  const level = Math.max(worth / weight, TUNING.leastPriceLevel * system.priceScale);
  const errors = prices.map(
    (price, i) => Math.abs(marginalCosts[i] - price) / Math.max(Math.abs(price), level * likelihood(i)),
  );
  const worstOf = (part: Float64Array) =>
    coarse(
      part.reduce((most, error) => Math.max(most, error), 0),
      2,
    );
  const error = { epochId: epoch.id, share: worstOf(errors) };
  if (!areScenariosApart(territory.own)) return error;
  const scenarios = subproblem
    .scenarioCosts(dispatch)
    ?.map((cost, s) => ({ cost, share: worstOf(stepsIn(territory.own, errors, s)) }));
  return scenarios && { ...error, scenarios };
}
