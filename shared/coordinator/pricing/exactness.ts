/**
 * Prices are the duals of a dispatch if it is every region's best answer to them, and keeps complementary slackness.
 * A small error in the first moves the duals a little. One in the second can move them without limit, since a fraction
 * of a MW may put the margin on another unit. So the test allows `priceTolerance` in prices, and next to nothing in MW.
 */

import { likelihoodOf } from '../../admm/system.ts';
import { TUNING } from '../../admm/tuning.ts';
import { dot, sum } from '../../admm/vectors.ts';
import type { Constraint } from '../../protocol/epoch.ts';
import type { System } from '../../protocol/terms.ts';
import type { Answer, Answers } from '../ledger.ts';
import type { Lot } from './lots.ts';
import { alwaysHolds, type Demand, latestOf, latestTotalMw, mixture, sideOf } from './mixture.ts';

/** Whether some blend of the answers that fit the lot's prices meets every constraint that has a price, and keeps the rest. */
export function arePricesExact({ constraints, prices }: Lot, system: System, answers: Answers): boolean {
  const gauge = new PriceGauge(constraints, system, prices);
  const distances = new Map(answers.prices.map((then) => [then.epochId, gauge.distanceTo(then.prices)]));
  const fits = ({ errors }: Answer) =>
    errors.every(({ epochId, share }) => share + (distances.get(epochId) ?? 1) < TUNING.priceTolerance);
  // A region's own constraints have the prices of its latest answer.
  if (!answers.groups.map(latestOf).every(fits)) return false;
  if (answers.havePassed) return true;
  const groups = answers.groups.map((known) => {
    const values = known.map(({ cost, mw }) => cost - dot(prices, mw));
    const best = Math.min(...values) + 1e-10 * Math.abs(latestOf(known).cost);
    return known.filter((answer, k) => fits(answer) || values[k] <= best);
  });
  const totalMw = latestTotalMw(groups);
  const demands = constraints.flatMap((constraint, index): Demand[] => {
    const isAt = (price: number) => gauge.share(index, prices[index] - price) < 0.2 * TUNING.priceTolerance;
    if (isAt(0) && alwaysHolds(groups, constraint, index)) return [];
    const { targetMw, leastPrice, mostPrice } = sideOf(constraint, isAt(0) ? 0 : prices[index], totalMw[index]);
    const [belowCost, aboveCost] = [mostPrice, leastPrice].map((price) => (isAt(price) ? 0 : undefined));
    return [{ index, targetMw, weight: 1, belowCost, aboveCost }];
  });
  const toleranceMw = TUNING.pricingAlpha * system.meanLoadMw;
  const { shortMw } = mixture(groups, demands, () => 0);
  return shortMw.every((mw) => Math.abs(mw) < toleranceMw);
}

/** Measures a change of the constraints' prices by what it does at the buses, as a share of these prices. */
export class PriceGauge {
  private readonly scales: number[];
  private readonly levels: number[];

  constructor(
    constraints: readonly Constraint[],
    system: System,
    private readonly prices: Float64Array,
  ) {
    const { weight, priceScale } = system;
    this.scales = constraints.map(({ subject, step, nominalWeight }) =>
      subject.kind === 'flow' ? Math.sqrt((nominalWeight * likelihoodOf(system, step)) / weight) : 1,
    );
    const isEnergy = ({ subject }: Constraint) => subject.kind === 'balance' && subject.island === 0;
    const energy = sum(prices.map((price, i) => (isEnergy(constraints[i]) ? Math.abs(price) : 0)));
    const steps = [...new Set(constraints.map(({ step }) => step))];
    const level = Math.max(
      energy / sum(steps.map((step) => likelihoodOf(system, step))),
      TUNING.leastPriceLevel * priceScale,
    );
    this.levels = constraints.map(({ step }) => level * likelihoodOf(system, step));
  }

  share(index: number, change: number): number {
    const scale = this.scales[index];
    return (Math.abs(change) * scale) / Math.max(Math.abs(this.prices[index]) * scale, this.levels[index]);
  }

  distanceTo(others: Float64Array): number {
    return others.reduce((most, price, i) => Math.max(most, this.share(i, price - this.prices[i])), 0);
  }
}
