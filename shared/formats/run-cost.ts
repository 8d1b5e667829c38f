import type { CostCurve } from '../grid/case.ts';

interface Commitment {
  /** Of a start and a stop. */
  switchCosts: readonly number[];
  /** The longer of its minimum times: it may have to stay on for its downtime, to be on after it. */
  heldSteps: number;
  shutdownLimitMw: number;
}

/** The most that one decision to run a unit can cost or earn beyond its output, over a horizon of `steps`. */
export function runCost({ mw, cost }: CostCurve, unit: Commitment, steps: number): number {
  const neverStops = unit.shutdownLimitMw < mw[0];
  const heldSteps = neverStops ? steps : Math.min(Math.max(Math.ceil(unit.heldSteps), 1), steps);
  // A dispatchable load is idle at its maximum, and a generator at its minimum.
  const idleCost = cost[mw.reduce((least, point, at) => (Math.abs(point) < Math.abs(mw[least]) ? at : least), 0)];
  return unit.switchCosts.reduce((sum, one) => sum + Math.abs(one), heldSteps * Math.abs(idleCost));
}
