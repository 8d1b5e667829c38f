/**
 * A proximal bundle method. Where a store or a ramp ties steps together, their prices may have far to go behind a
 * mismatch of a fraction of a MW, and ADMM moves them only in proportion to it. The regions' answers are cutting planes
 * of the dual function, which show in what direction prices can move without any region responding.
 */
import { constraintsTerm } from '../../admm/constraints.ts';
import { TUNING } from '../../admm/tuning.ts';
import { clamp, dot, sum } from '../../admm/vectors.ts';
import type { Epoch } from '../../protocol/epoch.ts';
import type { System } from '../../protocol/terms.ts';
import type { Bundle } from '../ledger.ts';
import { PriceGauge } from './exactness.ts';
import { alwaysHolds, type Demand, latestTotalMw, mixture, sideOf } from './mixture.ts';

type Climb = NonNullable<Bundle['climb']>;
type Tried = Pick<Epoch, 'constraints' | 'prices'>;

/** The prices to try next, and the answers with what this step has learned. `weights` are by constraint, as in ADMM. */
export function bundleStep<Known extends Bundle>(
  epoch: Tried,
  weights: Float64Array,
  system: System,
  answers: Known,
): { prices: Float64Array; answers: Known } {
  const { constraints } = epoch;
  const { groups } = answers;
  const { centre, stride } = judged(epoch, system, answers);
  const totalMw = latestTotalMw(groups);
  const sides = constraints.map((constraint, i) => sideOf(constraint, centre[i], totalMw[i]));
  const demands = sides.flatMap(({ targetMw, leastPrice, mostPrice }, index): Demand[] => {
    if (weights[index] <= 0 || (centre[index] === 0 && alwaysHolds(groups, constraints[index], index))) return [];
    const [belowCost, aboveCost] = [(mostPrice - centre[index]) / stride, (centre[index] - leastPrice) / stride];
    return [{ index, targetMw, weight: weights[index], belowCost, aboveCost }];
  });
  const { shares, shortMw } = mixture(groups, demands, ({ cost, mw }) => (cost - dot(centre, mw)) / stride);
  const prices = centre.slice();
  demands.forEach(({ index, weight }, d) => {
    const { leastPrice, mostPrice } = sides[index];
    const price = clamp(centre[index] + (stride * shortMw[d]) / weight, leastPrice, mostPrice);
    prices[index] = Math.abs(price) > 1e-6 * system.priceScale ? price : 0;
  });
  // Far beyond every answer so far, the cutting planes say nothing.
  const excess = Math.max(new PriceGauge(constraints, system, centre).distanceTo(prices) / TUNING.longestPriceStep, 1);
  if (excess > 1) prices.set(prices.map((price, i) => centre[i] + (price - centre[i]) / excess));
  return {
    prices,
    answers: {
      ...answers,
      groups: groups.map((group, g) => group.map((answer, k) => ({ ...answer, share: shares[g][k] }))),
      climb: { centre, stride: Math.max(stride / excess, 1), expected: dualValue(epoch, answers, prices) },
    },
  };
}

/** The epoch's prices become the centre if the regions' answers to them bore out enough of the gain that was expected. */
function judged(epoch: Tried, system: System, answers: Bundle): Pick<Climb, 'centre' | 'stride'> {
  const { constraints, prices } = epoch;
  if (!answers.climb) return { centre: prices, stride: 1 };
  const { centre, stride, expected } = answers.climb;
  const before = dualValue(epoch, answers, centre);
  const borneOut = (dualValue(epoch, answers, prices) - before) / Math.max(expected - before, 1e-9);
  // The gain of a step this short is lost in the regions' own inexactness.
  const isShort = new PriceGauge(constraints, system, centre).distanceTo(prices) < TUNING.shortestPriceStep;
  if (isShort || borneOut > 0.5) return { centre: prices, stride: Math.min(4 * stride, TUNING.longestStride) };
  if (borneOut > 0.1) return { centre: prices, stride };
  return { centre, stride: borneOut < -3 ? Math.max(stride / 1.5, 1) : stride };
}

/** The dual function, if the regions had no answers but these. */
function dualValue({ constraints }: Tried, { groups }: Bundle, prices: Float64Array): number {
  const best = groups.map((answers) => Math.min(...answers.map(({ cost, mw }) => cost - dot(prices, mw))));
  const margins = sum(constraints.map(({ marginMw }, i) => marginMw * Math.abs(prices[i])));
  return sum(best) + constraintsTerm(constraints, prices) + margins;
}
