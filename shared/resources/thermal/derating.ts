import type { Series } from '../../grid/case.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

/** The curve up to `limitMw`, unless that is outside its range. */
export function cappedCurve(curve: CostCurve, limitMw: number): CostCurve {
  const { mw, cost } = curve;
  const cut = mw.findIndex((point) => point > limitMw);
  if (cut <= 0) return curve;
  if (mw[cut - 1] === limitMw) return { mw: mw.slice(0, cut), cost: cost.slice(0, cut) };
  const slope = (cost[cut] - cost[cut - 1]) / (mw[cut] - mw[cut - 1]);
  return {
    mw: [...mw.slice(0, cut), limitMw],
    cost: [...cost.slice(0, cut), cost[cut - 1] + slope * (limitMw - mw[cut - 1])],
  };
}

/** Whether a thermal unit held to `limitMw` cannot run at all. */
export const isBelowMinimum = (curve: CostCurve, limitMw: number): boolean => limitMw <= 0 || limitMw < curve.mw[0];

/**
 * A derating does not wait for the ramp, so the unit is taken to start no higher than it can come down from. Its
 * non-spinning capacity is one figure for all steps, and so takes the lowest limit.
 */
export function derate(unit: ThermalUnit, limitMw: Series): ThermalUnit {
  const runs = (step: number) => !isBelowMinimum(unit.curve[step], limitMw[step]);
  const curve = unit.curve.map((own, step) => (runs(step) ? cappedCurve(own, limitMw[step]) : own));
  let { initialMw } = unit;
  for (let step = 0; !unit.anyInitialMw && step < curve.length && runs(step); step++) {
    initialMw = Math.min(initialMw, limitMw[step] + (step + 1) * unit.rampDownMw);
  }
  return {
    ...unit,
    curve,
    initialMw,
    nonSpinningMw: limitMw.reduce((least, mw) => Math.min(least, mw), unit.nonSpinningMw),
  };
}
