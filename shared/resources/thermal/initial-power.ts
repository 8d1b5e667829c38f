import { figure } from '../common.ts';
import { forcedStatus } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

const TOLERANCE_MW = 1e-6;
const MOST_SPELLED_OUT = 5;

const mw = (value: number) => figure(value, 'MW');
const opening = ({ name, initialMw }: ThermalUnit) => `Unit ${JSON.stringify(name)} begins on at ${mw(initialMw)}`;

function firstRange({ curve: [{ mw: points }] }: ThermalUnit) {
  return { minMw: points[0], maxMw: points[points.length - 1] };
}

/** Why a unit that begins on cannot be on in the first step, if its initial power is to blame. */
function outOfReach(unit: ThermalUnit): string | undefined {
  const { initialSteps, initialMw, rampUpMw, rampDownMw } = unit;
  const { minMw, maxMw } = firstRange(unit);
  if (initialSteps < 0 || unit.anyInitialMw) return undefined;
  if (initialMw + rampUpMw < minMw - TOLERANCE_MW) {
    return `${opening(unit)}, and cannot ramp up to its minimum of ${mw(minMw)} by ${mw(rampUpMw)} a step`;
  }
  if (initialMw - rampDownMw > maxMw + TOLERANCE_MW) {
    return `${opening(unit)}, and cannot ramp down to its maximum of ${mw(maxMw)} by ${mw(rampDownMw)} a step`;
  }
  return undefined;
}

/** Why a unit that begins on cannot be off in the first step. */
function barToStopping(unit: ThermalUnit): string | undefined {
  if (unit.tripped?.[0]) return undefined;
  if (forcedStatus(unit, 0)) return 'it must run';
  if (unit.initialSteps < unit.minUpSteps) return 'its minimum uptime is not over';
  if (unit.initialMw > unit.shutdownLimitMw + TOLERANCE_MW) return `its shutdown limit is ${mw(unit.shutdownLimitMw)}`;
  return undefined;
}

/** Says, with the figures, that a unit's initial power lets it be neither on nor off in the first step. */
export function initialPowerConflict(unit: ThermalUnit): string | undefined {
  const reach = outOfReach(unit);
  const bar = barToStopping(unit);
  return reach && bar && `${reach}. Nor can it stop in step 1, since ${bar}. Check its initial power.`;
}

function warningOf(unit: ThermalUnit): string | undefined {
  const reach = outOfReach(unit);
  if (reach) return initialPowerConflict(unit) ?? `${reach}, so it is forced off in step 1. Check its initial power.`;
  const highestMw = unit.curve.reduce((most, { mw: points }) => Math.max(most, points[points.length - 1]), -Infinity);
  // Published files round their outputs, and a unit is often left at its maximum.
  const isAbove = unit.initialSteps > 0 && unit.initialMw > highestMw + 0.01 * Math.abs(highestMw);
  return isAbove ? `${opening(unit)}, above its maximum of ${mw(highestMw)}. Check its initial power.` : undefined;
}

/** An initial power outside a unit's range is most likely a mistake, and can decide the schedule. */
export function initialPowerWarnings(units: readonly ThermalUnit[]): string[] {
  const warnings = units.flatMap((unit) => warningOf(unit) ?? []);
  if (warnings.length <= MOST_SPELLED_OUT + 1) return warnings;
  const more = `${warnings.length - MOST_SPELLED_OUT} more units begin on at a power outside their range.`;
  return [...warnings.slice(0, MOST_SPELLED_OUT), more];
}
