import type { CostCurve } from '../grid/case.ts';

const LEAST_PENALTY = 10_000;

/** Overloading a line costs this many times as much as shedding, as in the native defaults. */
export const OVERFLOW_OVER_BALANCE = 5;

/**
 * For formats in which demand must be met: a price for shedding, in $/MW, far above the price of any other way.
 * It is rounded up to one digit. An infinite one would leave a case that is short of supply with no answer at all.
 */
export function prohibitivePenalty(units: Iterable<CostCurve & { startCost: number }>): number {
  let penalty = LEAST_PENALTY;
  for (const { mw, cost, startCost } of units) {
    // Shedding 0.1 MW costs more than a start, and shedding 1 MW more than 100 MW of the dearest output.
    penalty = Math.max(penalty, 10 * startCost);
    for (let point = 1; point < mw.length; point++) {
      const widthMw = mw[point] - mw[point - 1];
      if (widthMw > 0) penalty = Math.max(penalty, (100 * Math.abs(cost[point] - cost[point - 1])) / widthMw);
    }
  }
  const unit = 10 ** Math.floor(Math.log10(penalty));
  return Math.ceil(penalty / unit) * unit;
}
