import { selfSchedule } from './self-schedule.ts';
import type { ThermalUnit } from './unit.ts';

/** The nearest legal commitment that is on wherever `status` is above `threshold`. It reads no cost. */
export function roundedStatus(unit: ThermalUnit, status: ArrayLike<number>, threshold: number): Uint8Array {
  // With a cost of -1 for each step that should be on, that is the unit's best self-schedule.
  const curve = unit.curve.map(({ mw }, t) => ({ mw, cost: mw.map(() => (status[t] > threshold ? -1 : 0.01)) }));
  const unpaid = { energy: new Float64Array(status.length), reserve: new Float64Array(status.length) };
  return selfSchedule({ ...unit, curve, startups: [{ delaySteps: 1, cost: 0 }], shutdownCost: 0 }, unpaid).on;
}
