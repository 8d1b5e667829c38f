import { byKind } from '../../grid/reserve-kinds.ts';
import type { Market, Response } from '../resource.ts';
import { bestOutputMw, pricedProducts, rankedOffers, type UnitPrices } from './earnings.ts';
import { initialRange, isTripped, maxMw, minMw } from './rules.ts';
import { horizonSteps } from './scenarios.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

/** What a running unit's limits leave it in one step: its output, and its output plus spinning reserve. */
export interface OutputRange {
  lowMw: number;
  highMw: number;
  totalMw: number;
}

/**
 * Within reach of a start before it and of a stop after it. Given its output in the step before, also within its ramps
 * from that.
 */
export function outputRange(unit: ThermalUnit, on: ArrayLike<number>, t: number, beforeMw?: number): OutputRange {
  const { rampUpMw, rampDownMw } = unit;
  let lowMw = minMw(unit, t);
  let totalMw = maxMw(unit, t);
  const steps = horizonSteps(unit);
  const first = t - (t % steps);
  if (t === first && unit.initialSteps > 0) {
    const initial = initialRange(unit);
    lowMw = Math.max(lowMw, initial.lowMw - rampDownMw);
    totalMw = Math.min(totalMw, initial.highMw + rampUpMw);
  } else if (beforeMw !== undefined && t > first && on[t - 1]) {
    lowMw = Math.max(lowMw, beforeMw - rampDownMw);
    totalMw = Math.min(totalMw, beforeMw + rampUpMw);
  } else {
    for (let s = t - 1, mw = unit.startupLimitMw; mw < totalMw && s >= first - 1; s--, mw += rampUpMw) {
      if (s < first ? unit.initialSteps < 0 : !on[s]) totalMw = mw;
    }
  }
  let highMw = totalMw;
  for (let s = t + 1, mw = unit.shutdownLimitMw; mw < highMw && s < first + steps; s++, mw += rampDownMw) {
    if (on[s]) continue;
    if (!isTripped(unit, s)) highMw = mw;
    break;
  }
  highMw = Math.max(highMw, lowMw);
  return { lowMw, highMw, totalMw: Math.max(totalMw, highMw) };
}

/** The best output within `[lowMw, highMw]`, where the price is `price` at `fromMw` and falls by `slope` for each MW more. */
export function pulledOutputMw(
  { mw, cost }: CostCurve,
  price: number,
  slope: number,
  fromMw: number,
  lowMw: number,
  highMw: number,
): number {
  let outputMw = mw[0];
  for (let k = 1; k < mw.length && outputMw === mw[k - 1]; k++) {
    const marginalCost = (cost[k] - cost[k - 1]) / (mw[k] - mw[k - 1]);
    outputMw = Math.min(Math.max(fromMw + (price - marginalCost) / slope, outputMw), mw[k]);
  }
  return Math.min(Math.max(outputMw, lowMw), highMw);
}

/** By kind: the room for reserve beside its output, within `range` if it is on. */
export function reserveRoomMw(unit: ThermalUnit, t: number, range: OutputRange | undefined, outputMw: number) {
  return byKind((shift) => {
    if (shift === 0) return range || isTripped(unit, t) ? 0 : unit.nonSpinningMw;
    return !range ? 0 : shift > 0 ? range.totalMw - outputMw : outputMw - range.lowMw;
  });
}

/** What a price-taking unit with this commitment gives, with each reserve filled in the order in which they pay. */
export function addResponse(unit: ThermalUnit, on: Uint8Array, market: Market, paid: UnitPrices, add: Response): void {
  const products = paid.products ?? pricedProducts(unit, market);
  for (let t = 0; t < on.length; t++) {
    const range = on[t] ? outputRange(unit, on, t) : undefined;
    const outputMw = range
      ? bestOutputMw(unit.curve[t], paid.energy[t] - paid.reserve[t], range.lowMw, range.highMw)
      : 0;
    add(unit.bus, t, outputMw);
    const roomMw = reserveRoomMw(unit, t, range, outputMw);
    // Reserve that is free and unpaid is offered too, or no price could be seen to fall to 0.
    for (const { product, limitMw } of rankedOffers(unit, products, t)) {
      const mw = Math.min(limitMw, roomMw[product.kind]);
      roomMw[product.kind] -= mw;
      for (const reserve of product.countsToward) add(market.busCount + reserve, t, mw);
    }
  }
}
