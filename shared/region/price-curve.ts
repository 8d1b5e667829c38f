import { clamp } from '../admm/vectors.ts';
import { type Form, NO_KEY, type Program } from '../model/program.ts';
import { hasColumns } from '../model/region-program.ts';
import type { Constraint } from '../protocol/epoch.ts';

/** A constraint whose price moves with one region's contribution, as the rest of the grid yields to it. */
export interface PriceCurve extends Pick<Constraint, 'lowerMw' | 'upperMw' | 'priceCap'> {
  /** The constraint's total, the region's own part of it, and its price, as they stand. */
  totalMw: number;
  ownMw: number;
  price: number;
  /** The MW that the others give per $/MW. */
  weight: number;
  /** The most that one unit can move the constraint. */
  scaleMw: number;
}

/** Segment ends, in units of `scaleMw`. */
const BREAKS = [1 / 27, 1 / 9, 1 / 3, 1, 3];

/** Pays `form` along the curve. Where the price would move by less than `flatBelow`, it is taken as fixed. */
export function addPriceCurve(program: Program, form: Form, curve: PriceCurve, flatBelow: number): void {
  if (!hasColumns(form)) return;
  const { lowerMw, upperMw, priceCap, ownMw, weight, scaleMw } = curve;
  const unpricedMw = curve.totalMw - weight * curve.price;
  const priceAt = (moveMw: number) =>
    clamp((clamp(unpricedMw + moveMw, lowerMw, upperMw) - unpricedMw - moveMw) / weight, -priceCap, priceCap);
  const [leastMw, mostMw] = program.range(form).map((mw) => clamp(mw - ownMw, -1e3 * scaleMw, 1e3 * scaleMw));
  const price = priceAt(0);
  program.addCost(form, -price);
  if (priceAt(Math.max(leastMw, -3 * scaleMw)) - priceAt(Math.min(mostMw, 3 * scaleMw)) <= flatBelow) return;

  const kinksMw = [lowerMw, upperMw, lowerMw - weight * priceCap, upperMw + weight * priceCap].map(
    (mw) => mw - unpricedMw,
  );
  const entries = form.slice();
  for (const sign of [1, -1]) {
    const reachMw = Math.max(sign > 0 ? mostMw : -leastMw, 1e-6);
    const endsMw = [...BREAKS.map((share) => share * scaleMw), ...kinksMw.map((mw) => sign * mw)];
    let fromMw = 0;
    let previous = -1;
    for (const toMw of [...new Set(endsMw.filter((mw) => mw > 1e-6 && mw < reachMw).sort((a, b) => a - b)), reachMw]) {
      const slope = sign * (price - priceAt((sign * (fromMw + toMw)) / 2));
      const widthMw = toMw === reachMw ? Infinity : toMw - fromMw;
      fromMw = toMw;
      if (previous >= 0 && program.cost[previous] === slope) program.upper[previous] += widthMw;
      else {
        previous = program.variable(NO_KEY, slope, 0, widthMw);
        entries.push(previous, -sign);
      }
    }
  }
  program.row(NO_KEY, entries, ownMw, ownMw);
}
