import type { CostCurve } from '../grid/case.ts';

const LEAST_PENALTY = 10_000;

/** Overloading a line costs this many times as much as shedding, as in the native defaults. */
export const OVERFLOW_OVER_BALANCE = 5;

/**
 * For formats in which demand must be met: a price for shedding, in $/MW, far above the price of any other way.
 * An infinite one would leave a case that is short of supply with no answer at all.
 */
export function prohibitivePenalty(units: Iterable<CostCurve & { startCost: number }>): number {
  let penalty = 0;
  // Shedding 0.1 MW costs more than a start, and shedding 1 MW more than 100 MW of the dearest output.
  for (const unit of units) penalty = Math.max(penalty, 10 * unit.startCost, 100 * steepestSlope(unit));
  return roundedPenalty(penalty);
}

/** In $/MW, up or down. */
export function steepestSlope({ mw, cost }: CostCurve): number {
  let steepest = 0;
  for (let point = 1; point < mw.length; point++) {
    const widthMw = mw[point] - mw[point - 1];
    if (widthMw > 0) steepest = Math.max(steepest, Math.abs(cost[point] - cost[point - 1]) / widthMw);
  }
  return steepest;
}

/** Rounded up to one digit, and never low. */
export function roundedPenalty(wanted: number): number {
  const penalty = Math.max(wanted, LEAST_PENALTY);
  const unit = 10 ** Math.floor(Math.log10(penalty));
  return Math.ceil(penalty / unit - 1e-9) * unit;
}
