import { InputError } from '../../errors.ts';
import { LIMITS } from '../../formats/limits.ts';
import { within } from '../../formats/messages.ts';
import type { Horizon } from '../../formats/ucjl/horizon.ts';
import type { Warn } from '../../formats/ucjl/schema.ts';
import type { Series } from '../../grid/case.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

/** Published costs are rounded to cents and outputs to 0.01 MW. A repair within this is not worth a warning. */
const isRounding = (change: number, cost: number) => Math.abs(change) <= 0.011 + 2e-4 * Math.abs(cost);

/** A coordinate of a curve's point: one number, or one for each step. */
export type Point = number | Series;

/** The curve of each step. Steps with equal points share one curve. */
export function curvesOf(mw: Point[], cost: Point[], horizon: Horizon, warn: Warn): Series<CostCurve> {
  if (mw.length === 0) throw new InputError('"Production cost curve (MW)" has no points');
  if (mw.length !== cost.length) {
    throw new InputError(
      `"Production cost curve (MW)" has length ${mw.length}, but "Production cost curve ($)" has ${cost.length}`,
    );
  }
  const varying = [...mw, ...cost].filter((point) => typeof point !== 'number');
  if (varying.length > 0) horizon.spend(2 * mw.length);
  const at = (points: Point[], step: number) =>
    points.map((point) => (typeof point === 'number' ? point : point[step]));
  const curves: CostCurve[] = [];
  for (let step = 0; step < horizon.steps; step++) {
    if (step > 0 && varying.every((point) => point[step] === point[step - 1])) {
      curves.push(curves[step - 1]);
      continue;
    }
    const place = `"Production cost curve (MW)"${varying.length > 0 ? `: step ${step + 1}` : ''}`;
    curves.push(within(place, () => convexCurve(at(mw, step), at(cost, step), warn)));
  }
  return curves;
}

/** Raises each slope to the one before it, and drops repeated points. */
function convexCurve(mw: number[], cost: number[], warn: Warn): CostCurve {
  const curve = { mw: [mw[0]], cost: [cost[0]] };
  let steepest = -Infinity;
  let lift = 0;
  for (let point = 1; point < mw.length; point++) {
    const width = mw[point] - mw[point - 1];
    const rise = cost[point] - cost[point - 1];
    if (width < 0) throw new InputError(`the points must not fall, but ${mw[point]} follows ${mw[point - 1]}`);
    if (width === 0) {
      lift -= rise;
    } else {
      // Slopes that differ in their last digits are equal, so that a repaired curve is read back unchanged.
      const shortfall = steepest * width - rise;
      if (shortfall > 1e-13 * Math.abs(cost[point])) lift += shortfall;
      steepest = Math.max(steepest, rise / width);
      curve.mw.push(mw[point]);
      curve.cost.push(cost[point] + lift);
    }
    if (!isRounding(lift, cost[point])) warn('Cost curves that are not convex had each slope raised to the one before');
  }
  if (curve.cost.every((value) => Math.abs(value) <= LIMITS.magnitude)) return curve;
  throw new InputError('once the curve is made convex, its costs are larger than 1e15');
}

/** Raises each start cost to the one before it. Of delays that end in the same step, the longest counts. */
export function startupsOf(
  delaysHours: number[],
  costs: number[],
  horizon: Horizon,
  warn: Warn,
): ThermalUnit['startups'] {
  if (delaysHours.length !== costs.length) {
    throw new InputError(
      `"Startup delays (h)" has length ${delaysHours.length}, but "Startup costs ($)" has ${costs.length}`,
    );
  }
  const costByDelay = new Map<number, number>();
  let dearest = -Infinity;
  for (const [index, hours] of delaysHours.entries()) {
    if (hours < delaysHours[index - 1]) {
      throw new InputError(`"Startup delays (h)" must not fall, but ${hours} follows ${delaysHours[index - 1]}`);
    }
    dearest = Math.max(dearest, costs[index]);
    if (!isRounding(dearest - costs[index], dearest))
      warn('Start costs that fall with the delay were raised to the one before');
    costByDelay.set(Math.max(1, Math.ceil(horizon.stepsIn(hours))), dearest);
  }
  if (costByDelay.size === 0) costByDelay.set(1, 0);
  return [...costByDelay].map(([delaySteps, cost]) => ({ delaySteps, cost }));
}
