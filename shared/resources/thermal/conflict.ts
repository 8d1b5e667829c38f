import { quote } from '../../formats/messages.ts';
import { figure } from '../common.ts';
import { hasDemands, type Standing, walk } from './attainable.ts';
import { initialPowerConflict } from './initial-power.ts';
import { forcedStatus, isTripped, maxMw, minMw } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

const mw = (value: number) => figure(value, 'MW');
const stepCount = (count: number) => (count === 1 ? '1 step' : `${count} steps`);

/** The first step in which the unit can be neither on nor off, with the figures that bar each. */
export function statusConflict(unit: ThermalUnit): string | undefined {
  const initial = initialPowerConflict(unit);
  if (initial || (!hasDemands(unit) && unit.curve.every((curve) => curve === unit.curve[0]))) return initial;
  for (const [t, { before, standings, unmet }] of walk(unit).entries()) {
    const torn = unit.mustRun[t] && unit.fixedStatus[t] === false && !isTripped(unit, t);
    if (!torn && !unmet && standings.length > 0) continue;
    const reasons = `It cannot be on, since ${whyNotOn(unit, before, t)}. It cannot be off, since ${whyNotOff(unit, before, t)}.`;
    return `Unit ${quote(unit.name)} can be neither on nor off in step ${t + 1}. ${reasons}`;
  }
  return undefined;
}

function whyNotOn(unit: ThermalUnit, before: readonly Standing[], t: number): string {
  if (unit.fixedStatus[t] === false) return 'its status is fixed to off';
  const reasons = before.map(({ on, steps, lowMw, highMw }) => {
    if (!on && steps < unit.minDownSteps) {
      return `it has been off for ${stepCount(steps)} at most, and its minimum downtime is ${stepCount(unit.minDownSteps)}`;
    }
    if (!on) return `its start-up limit of ${mw(unit.startupLimitMw)} is below its minimum of ${mw(minMw(unit, t))}`;
    return highMw + unit.rampUpMw < minMw(unit, t)
      ? `from ${mw(highMw)} it cannot ramp up to its minimum of ${mw(minMw(unit, t))} by ${mw(unit.rampUpMw)} a step`
      : `from ${mw(lowMw)} it cannot ramp down to its maximum of ${mw(maxMw(unit, t))} by ${mw(unit.rampDownMw)} a step`;
  });
  return firstAndLast(reasons);
}

function whyNotOff(unit: ThermalUnit, before: readonly Standing[], t: number): string {
  if (forcedStatus(unit, t)) return unit.mustRun[t] ? 'it must run' : 'its status is fixed to on';
  const reasons = before.map(({ steps, lowMw }) =>
    steps < unit.minUpSteps
      ? `it has been on for ${stepCount(steps)} at most, and its minimum uptime is ${stepCount(unit.minUpSteps)}`
      : `it cannot get below ${mw(lowMw)} by then, and its shutdown limit is ${mw(unit.shutdownLimitMw)}`,
  );
  return firstAndLast(reasons);
}

/** Standings run from the longest on to the one that is off, and those between add nothing to tell. */
const firstAndLast = (reasons: string[]) => [...new Set([reasons[0], reasons.at(-1)])].join(', or else ');
