import { horizonOf, likelihoodAt } from '../grid/scenarios.ts';
import { ON } from '../resources/common.ts';
import { productPrice } from '../resources/offers.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import { type Dispatch, marketOf, pointCount, type RegionCase } from './region.ts';
import { dispatchIn, joinedRows, rowsIn, scenariosIn, stepsIn } from './scenarios.ts';

const TIGHT_MW = 1e-4;

/**
 * For units held on, the part of the cost curve that can be at the margin in this iteration: the segments whose slopes
 * lie near or between the marginal cost of the last iteration and the price of this one, and the one in use.
 * Beside a ramp that binds the merit order says little, so the whole curve stays.
 */
export function outputWindows(
  region: RegionCase,
  statuses: Uint8Array,
  dispatch: Dispatch,
  prices: [before: Float64Array, now: Float64Array],
  marginPerMw: number,
): Float64Array {
  const parts = scenariosIn(region).map((own, s) =>
    windowsIn(
      own,
      rowsIn(region, statuses, 0),
      dispatchIn(region, dispatch, s),
      prices.map((all) => stepsIn(region, all, s)),
      marginPerMw * likelihoodAt(region, s * own.steps),
    ),
  );
  return joinedRows(region, parts, 2 * horizonOf(region));
}

function windowsIn(
  region: RegionCase,
  statuses: Uint8Array,
  dispatch: Dispatch,
  [before, now]: Float64Array[],
  marginPerMw: number,
): Float64Array {
  const { steps, thermal, reserveCount, products } = region;
  const was = marketOf(region, before);
  const is = marketOf(region, now);
  const count = pointCount(region);
  const windowsMw = new Float64Array(2 * thermal.length * steps);
  thermal.forEach((unit, g) => {
    const first = g * steps;
    /** Whether the ramp from step t - 1 into t is slack, with the unit held on in both. */
    const isSlack = (t: number) => {
      if (t === steps) return true;
      if (statuses[first + t] !== ON || (t > 0 ? statuses[first + t - 1] !== ON : unit.initialSteps < 0)) return false;
      const riseMw = dispatch.thermalMw[first + t] - (t > 0 ? dispatch.thermalMw[first + t - 1] : unit.initialMw);
      let upMw = 0;
      let downMw = 0;
      for (const k of unit.reserves) {
        const heldMw = dispatch.reserveMw[(g * reserveCount + k) * steps + t];
        if (products[k].shift < 0) downMw += heldMw;
        else upMw += heldMw;
      }
      return riseMw + upMw < unit.rampUpMw - TIGHT_MW && downMw - riseMw < unit.rampDownMw - TIGHT_MW;
    };
    for (let t = 0; t < steps; t++) {
      const at = 2 * (first + t);
      windowsMw[at] = -Infinity;
      windowsMw[at + 1] = Infinity;
      if (!isSlack(t) || !isSlack(t + 1)) continue;
      const bus = t * count + unit.bus;
      let low = Math.min(before[bus], now[bus]) - marginPerMw;
      let high = Math.max(before[bus], now[bus]) + marginPerMw;
      // Output takes room from spinning reserve, and makes room for down reserve.
      for (let position = 0; position < unit.reserves.length; position++) {
        const product = products[unit.reserves[position]];
        const price = Math.max(productPrice(was, product, t), productPrice(is, product, t));
        const profit = Math.max(price - (unit.offers?.[position].cost[t] ?? 0), 0);
        if (product.shift > 0) low -= profit;
        else if (product.shift < 0) high += profit;
      }
      const { mw, cost } = unit.curve[t];
      const outputMw = dispatch.thermalMw[first + t];
      windowsMw[at + 1] = maxMw(unit, t);
      for (let k = mw.length - 1; k > 0; k--) {
        const slope = (cost[k] - cost[k - 1]) / (mw[k] - mw[k - 1]);
        if (slope > high && outputMw <= mw[k - 1] + 1e-9) windowsMw[at + 1] = mw[k - 1];
        if (slope < low && outputMw >= mw[k] - 1e-9) windowsMw[at] = Math.max(windowsMw[at], mw[k]);
      }
    }
  });
  return windowsMw;
}
