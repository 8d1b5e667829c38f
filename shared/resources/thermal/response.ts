import type { Market, Response } from '../resource.ts';
import { bestOutputMw, productPrice, type UnitPrices } from './earnings.ts';
import { initialRange, isTripped, maxMw, minMw } from './rules.ts';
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
  if (t === 0 && unit.initialSteps > 0) {
    const initial = initialRange(unit);
    lowMw = Math.max(lowMw, initial.lowMw - rampDownMw);
    totalMw = Math.min(totalMw, initial.highMw + rampUpMw);
  } else if (beforeMw !== undefined && on[t - 1]) {
    lowMw = Math.max(lowMw, beforeMw - rampDownMw);
    totalMw = Math.min(totalMw, beforeMw + rampUpMw);
  } else {
    for (let s = t - 1, mw = unit.startupLimitMw; mw < totalMw && s >= -1; s--, mw += rampUpMw) {
      if (s < 0 ? unit.initialSteps < 0 : !on[s]) totalMw = mw;
    }
  }
  let highMw = totalMw;
  for (let s = t + 1, mw = unit.shutdownLimitMw; mw < highMw && s < on.length; s++, mw += rampDownMw) {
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

/** What a price-taking unit with this commitment gives, with each reserve filled in the order in which they pay. */
export function addResponse(unit: ThermalUnit, on: Uint8Array, market: Market, paid: UnitPrices, add: Response): void {
  for (let t = 0; t < on.length; t++) {
    const roomMw = { spinning: 0, down: 0, 'non-spinning': on[t] || isTripped(unit, t) ? 0 : unit.nonSpinningMw };
    if (on[t]) {
      const { lowMw, highMw, totalMw } = outputRange(unit, on, t);
      const outputMw = bestOutputMw(unit.curve[t], paid.energy[t] - paid.reserve[t], lowMw, highMw);
      add(unit.bus, t, outputMw);
      roomMw.spinning = totalMw - outputMw;
      roomMw.down = outputMw - lowMw;
    }
    const offers = unit.reserves.map((k, at) => ({
      product: market.products[k],
      profit: productPrice(market, market.products[k], t) - (unit.offers?.[at].cost[t] ?? 0),
      limitMw: unit.offers?.[at].limitMw[t] ?? Infinity,
    }));
    for (const { product, profit, limitMw } of offers.sort((a, b) => b.profit - a.profit)) {
      // Reserve that is free and unpaid is offered too, or no price could be seen to fall to 0.
      const mw = profit < 0 ? 0 : Math.min(limitMw, roomMw[product.kind]);
      roomMw[product.kind] -= mw;
      for (const reserve of product.countsToward) add(market.busCount + reserve, t, mw);
    }
  }
}
