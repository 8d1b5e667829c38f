import { type Dispatch, pointCount, type RegionCase } from './region.ts';
import { maxMw, ON } from './unit-rules.ts';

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
  [before, now]: [Float64Array, Float64Array],
  marginPerMw: number,
): Float64Array {
  const { steps, thermal, reserveCount } = region;
  const count = pointCount(region);
  const windowsMw = new Float64Array(2 * thermal.length * steps);
  thermal.forEach((unit, g) => {
    const first = g * steps;
    /** Whether the ramp from step t - 1 into t is slack, with the unit held on in both. */
    const isSlack = (t: number) => {
      if (t === steps) return true;
      if (statuses[first + t] !== ON || (t > 0 ? statuses[first + t - 1] !== ON : unit.initialSteps < 0)) return false;
      const riseMw = dispatch.thermalMw[first + t] - (t > 0 ? dispatch.thermalMw[first + t - 1] : unit.initialMw);
      let reserveMw = 0;
      for (const k of unit.reserves) reserveMw += dispatch.reserveMw[(g * reserveCount + k) * steps + t];
      return riseMw + reserveMw < unit.rampUpMw - TIGHT_MW && -riseMw < unit.rampDownMw - TIGHT_MW;
    };
    for (let t = 0; t < steps; t++) {
      const at = 2 * (first + t);
      [windowsMw[at], windowsMw[at + 1]] = [-Infinity, Infinity];
      if (!isSlack(t) || !isSlack(t + 1)) continue;
      const bus = t * count + unit.bus;
      let [low, high] = [Math.min(before[bus], now[bus]) - marginPerMw, Math.max(before[bus], now[bus]) + marginPerMw];
      for (const k of unit.reserves) {
        const point = t * count + region.buses.length + k;
        low -= Math.max(before[point], now[point], 0);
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
