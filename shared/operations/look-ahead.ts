import type { Case, StorageUnit, ThermalUnit } from '../grid/case.ts';
import { windowOf } from '../grid/window.ts';
import { levelSwingMwh, withAttainableLevels, withLastLevelsFolded } from '../resources/storage/levels.ts';
import { cappedCurve } from '../resources/thermal/derating.ts';
import { forcedStatus } from '../resources/thermal/rules.ts';

/** How far past a horizon demands are looked for. */
export const LOOK_HOURS = 168;

/**
 * A run keeps only its first hour, but that hour must not put a later demand out of reach: a fixed status or a
 * storage level that lies beyond the horizon. Tightens the window so that it cannot. `endStep` is the step of `grid`
 * that follows the window.
 */
export function withLookAhead(window: Case, grid: Case, endStep: number): Case {
  const stepsPerHour = 60 / grid.stepMinutes;
  const unitsOnly = { ...grid, buses: [], lines: [], reserves: [], profiled: [], flexibleLoads: [], energyLimits: [] };
  const future = windowOf(unitsOnly, endStep, LOOK_HOURS * stepsPerHour);
  return {
    ...window,
    thermal: window.thermal.map((unit, at) => guardStatus(unit, future.thermal[at], stepsPerHour)),
    storage: window.storage.map((unit, at) => guardLevel(unit, future.storage[at], grid.stepMinutes)),
  };
}

function guardStatus(unit: ThermalUnit, future: ThermalUnit, keptSteps: number): ThermalUnit {
  const ahead = future.curve.findIndex((_, step) => forcedStatus(future, step) !== null);
  if (ahead < 0) return unit;
  const steps = unit.curve.length;
  const due = forcedStatus(future, ahead);
  const mayStopWithinMw = unit.shutdownLimitMw + (ahead > 0 ? ahead * unit.rampDownMw : 0);
  const curve = due ? unit.curve : unit.curve.with(-1, cappedCurve(unit.curve[steps - 1], mayStopWithinMw));
  // A unit that leaves the due status in the kept hour must have time to come back to it.
  const stepsLeft = steps + ahead - (keptSteps - 1);
  const hasDueStatus = unit.initialSteps > 0 === due;
  const isFree = unit.curve.every((_, step) => (forcedStatus(unit, step) ?? due) === due);
  if (!hasDueStatus || !isFree || stepsLeft >= (due ? unit.minDownSteps : unit.minUpSteps)) return { ...unit, curve };
  return { ...unit, curve, fixedStatus: unit.fixedStatus.map((status, step) => (step < keptSteps ? due : status)) };
}

/** Works back from the future's limits to the levels from which all of them can be met. */
function guardLevel(unit: StorageUnit, future: StorageUnit, stepMinutes: number): StorageUnit {
  let [lowMwh, highMwh] = [-Infinity, Infinity];
  for (let step = future.lossFactor.length - 1; step >= 0; step--) {
    const { upMwh, downMwh } = levelSwingMwh(future, step, stepMinutes);
    const kept = Math.max(1 - future.lossFactor[step], Number.EPSILON);
    const within = (mwh: number) => Math.min(Math.max(mwh, future.minLevelMwh[step]), future.maxLevelMwh[step]);
    [lowMwh, highMwh] = [(within(lowMwh) - upMwh) / kept, (within(highMwh) + downMwh) / kept];
  }
  const { minLevelMwh, maxLevelMwh } = withLastLevelsFolded(unit);
  const last = minLevelMwh.length - 1;
  if (lowMwh <= minLevelMwh[last] && highMwh >= maxLevelMwh[last]) return unit;
  const lastMinLevelMwh = Math.min(lowMwh, maxLevelMwh[last]);
  const lastMaxLevelMwh = Math.max(highMwh, minLevelMwh[last]);
  return withAttainableLevels(
    { ...unit, minLevelMwh, maxLevelMwh, lastMinLevelMwh, lastMaxLevelMwh },
    stepMinutes,
    last,
  );
}
