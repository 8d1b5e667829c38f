/**
 * Energy limits and covers bind several units, so no unit can answer the public prices by itself. With the duals of
 * those rules, their shadow prices, added to its costs, it can.
 */

import { priceAt } from '../resources/common.ts';
import { periodsOf } from '../resources/energy-limit/periods.ts';
import type { Market } from '../resources/resource.ts';
import { greatestLossMw, greatestShortfallMw, lossShadow } from './covers.ts';
import { lossPoint, type RegionCase } from './region.ts';
import { scenariosIn } from './scenarios.ts';

/** By energy limit and step, at each period's first; then by cover, thermal unit and step. */
export type Shadows = Float64Array;

export const shadowCount = (region: RegionCase): number => lossShadow(region, region.covers.length, 0, 0);

/** By limit and period, with the price of its use: positive at its minimum, and never beyond its penalty. */
const pricedPeriods = (region: RegionCase, shadows: Shadows) =>
  region.energyLimits.map((_, index) =>
    scenariosIn(region).flatMap(({ energyLimits, steps }, s) =>
      periodsOf(energyLimits[index]).map(({ least, most, ...span }) => {
        const { penalty } = energyLimits[index];
        const [from, until] = [s * steps + span.from, s * steps + span.until];
        const [low, high] = [most < Infinity ? -penalty : 0, least > -Infinity ? penalty : 0];
        return { from, until, least, most, price: Math.min(Math.max(shadows[index * region.steps + from], low), high) };
      }),
    ),
  );

const lossPrice = (region: RegionCase, shadows: Shadows, cover: number, unit: number, t: number) =>
  Math.max(shadows[lossShadow(region, cover, unit, t)], 0);

const known = new WeakMap<Shadows, RegionCase>();

/** The region with each unit paying the shadow prices. */
export function charged(region: RegionCase, shadows: Shadows | undefined): RegionCase {
  if (!shadows?.length) return region;
  const found = known.get(shadows) ?? withCharges(region, shadows);
  known.set(shadows, found);
  return found;
}

function withCharges(region: RegionCase, shadows: Shadows): RegionCase {
  const { steps, covers, products } = region;
  const hours = region.stepMinutes / 60;
  const zeros = () => new Array<number>(steps).fill(0);
  const charges = new Map<string, { perMw: number[]; perStep: number[] }>();
  pricedPeriods(region, shadows).forEach((periods, index) => {
    for (const { name, perMwh, perHourOn } of region.energyLimits[index].units) {
      const own = charges.get(name) ?? { perMw: zeros(), perStep: zeros() };
      charges.set(name, own);
      for (const { from, until, price } of periods) {
        for (let t = from; t < until; t++) {
          own.perMw[t] -= price * hours * perMwh;
          own.perStep[t] -= price * hours * perHourOn;
        }
      }
    }
  });
  const thermal = region.thermal.map((unit, g) => {
    const lossPrices = covers.map((_, c) => zeros().map((_, t) => lossPrice(region, shadows, c, g, t)));
    if (!charges.has(unit.name) && !lossPrices.some((prices) => prices.some(Boolean))) return unit;
    const { perMw, perStep } = charges.get(unit.name) ?? { perMw: zeros(), perStep: zeros() };
    const lossCost = (t: number, counts: (reserve: number) => boolean) =>
      covers.reduce((sum, { reserve }, c) => sum + (counts(reserve) ? lossPrices[c][t] : 0), 0);
    const curve = unit.curve.map(({ mw, cost }, t) => {
      const slope = perMw[t] + lossCost(t, () => true);
      return { mw, cost: cost.map((own, k) => own + perStep[t] + slope * mw[k]) };
    });
    const offers = unit.reserves.map((k, at) => {
      const { cost = zeros(), limitMw = zeros().fill(Infinity) } = unit.offers?.[at] ?? {};
      const counts = (reserve: number) => products[k].countsToward.includes(reserve);
      return { limitMw, cost: cost.map((own, t) => own + lossCost(t, counts)) };
    });
    return { ...unit, curve, offers: covers.length > 0 ? offers : unit.offers };
  });
  const profiled = region.profiled.map((unit) => {
    const perMw = unit.virtual ? undefined : charges.get(unit.name)?.perMw;
    return perMw ? { ...unit, cost: unit.cost.map((own, t) => own + perMw[t]) } : unit;
  });
  return { ...region, thermal, profiled };
}

/** What these rules add to the bound, beside the terms of the `charged` units. That is a bound at any shadow prices. */
export function shadowTerm(region: RegionCase, market: Market, shadows: Shadows): number {
  let term = 0;
  for (const { price, least, most } of pricedPeriods(region, shadows).flat())
    if (price !== 0) term += price * (price > 0 ? least : most);
  region.covers.forEach((cover, c) => {
    const point = lossPoint(region, c);
    for (let t = 0; t < region.steps; t++) {
      const passedOn = region.thermal.reduce((sum, _, g) => sum + lossPrice(region, shadows, c, g, t), 0);
      term += Math.min(-priceAt(market, point, t) - passedOn, 0) * greatestLossMw(region, t);
      const netCost = cover.shortfallPenalty[t] - priceAt(market, point + 1, t);
      if (netCost < 0) term += netCost * greatestShortfallMw(region, cover, t);
    }
  });
  return term;
}
