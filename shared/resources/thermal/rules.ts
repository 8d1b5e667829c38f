import { FREE, OFF, ON } from '../common.ts';
import { horizonSteps, repeated } from './scenarios.ts';
import type { ThermalUnit } from './unit.ts';

export const minMw = (unit: ThermalUnit, step: number): number => unit.curve[step].mw[0];

export function maxMw(unit: ThermalUnit, step: number): number {
  const { mw } = unit.curve[step];
  return mw[mw.length - 1];
}

export const isTripped = (unit: ThermalUnit, step: number): boolean => unit.tripped?.[step] === true;

/** What the case demands of a unit's status in a step, or null where it is free. */
export function forcedStatus(unit: ThermalUnit, step: number): boolean | null {
  if (isTripped(unit, step)) return false;
  return unit.mustRun[step] ? true : unit.fixedStatus[step];
}

export function startupCost(unit: ThermalUnit, stepsOff: number): number {
  let tier = unit.startups.length - 1;
  while (tier > 0 && unit.startups[tier].delaySteps > stepsOff) tier--;
  return unit.startups[tier].cost;
}

/** The outputs that it may have had before the first step. */
export const initialRange = ({ initialMw, anyInitialMw }: ThermalUnit) =>
  anyInitialMw ? { lowMw: -Infinity, highMw: Infinity } : { lowMw: initialMw, highMw: initialMw };

/** Whether a unit that was off in the step before can be on in this one, as far as its start-up limit goes. */
export const mayStart = (unit: ThermalUnit, step: number): boolean => minMw(unit, step) <= unit.startupLimitMw + 1e-6;

/** Whether a unit that was on in the step before can be off in this one, as far as its shutdown limit goes. */
export function mayStop(unit: ThermalUnit, step: number): boolean {
  const lowestMw = step === 0 ? initialRange(unit).lowMw : minMw(unit, step - 1);
  return isTripped(unit, step) || lowestMw <= unit.shutdownLimitMw + 1e-6;
}

/** The statuses that the case leaves open in each step; 0 where its rules conflict. */
export function openStatuses(unit: ThermalUnit): Uint8Array {
  const open = new Uint8Array(horizonSteps(unit)).fill(FREE);
  let heldOnUntil = unit.initialSteps > 0 ? Math.max(unit.minUpSteps - unit.initialSteps, mayStop(unit, 0) ? 0 : 1) : 0;
  const heldOffUntil = unit.initialSteps < 0 ? unit.minDownSteps + unit.initialSteps : 0;
  for (let t = 0; t < open.length; t++) {
    if (isTripped(unit, t)) {
      open[t] = OFF;
      heldOnUntil = 0;
      continue;
    }
    if (unit.mustRun[t] || unit.fixedStatus[t] === true || t < heldOnUntil) open[t] &= ON;
    if (unit.fixedStatus[t] === false || t < heldOffUntil) open[t] &= OFF;
  }
  return repeated(unit, open);
}
