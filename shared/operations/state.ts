import type { Case, EnergyLimit, StorageUnit, ThermalUnit } from '../grid/case.ts';
import { type GridState, initialStateOf, toSteps, withState } from '../grid/state.ts';
import { dataStep } from '../grid/window.ts';
import { assumedUse } from '../resources/energy-limit/periods.ts';
import type { Measurement } from './forecast.ts';

/** A solver leaves an output that sits on a limit this near it. */
const ROUNDING_MW = 1e-5;

type TimedMeasurement = Measurement & { step: number };

/** What is known of the steps between two runs. Steps are the case's own. Undefined: nothing was planned. */
export interface History {
  fromStep: number;
  untilStep: number;
  thermalPlan(name: string, step: number): { on: boolean; mw: number } | undefined;
  profiledPlan(name: string, step: number): number | undefined;
  storagePlan(name: string, step: number): { chargeMw: number; dischargeMw: number; spillMw: number } | undefined;
  /** Absent where the case's own inflows hold. */
  inflowMw?(unit: StorageUnit, step: number): number;
  isOut(name: string, step: number): boolean;
  /** What a derating held a unit to. */
  limitMw?(name: string, step: number): number;
  /** Oldest first. Each describes the moment before its step, which is `untilStep` at the latest. */
  measurements: readonly TimedMeasurement[];
}

/** The state at the end of `history`, given that at its start. Where nothing was planned, units stay as they are. */
export function advance(grid: Case, state: GridState, history: History): GridState {
  const { thermal, storage, energyLimits } = withState(grid, state);
  const courses = new Map(thermal.map((unit) => [unit.name, advanceThermal(grid, unit, history)]));
  const outputMw = (name: string, step: number) => courses.get(name)?.outputsMw[step - history.fromStep];
  return initialStateOf({
    ...grid,
    thermal: [...courses.values()].map(({ unit }) => unit),
    energyLimits: grid.energyLimits.map((limit, at) => advanceUse(grid, limit, energyLimits[at], history, outputMw)),
    storage: storage.map((unit) => ({ ...unit, initialLevelMwh: advanceLevel(grid, unit, history) })),
  });
}

/** `limit` is the case's, which places its periods on the clock, and `last` has the state's use. An output is null while off. */
function advanceUse(
  { stepMinutes }: Case,
  limit: EnergyLimit,
  last: EnergyLimit,
  history: History,
  outputMw: (name: string, step: number) => number | null | undefined,
): EnergyLimit {
  const elapsedAt = (step: number) => (limit.elapsedSteps + step) % limit.periodSteps;
  const { fromStep, untilStep } = history;
  let used = last.elapsedSteps === elapsedAt(fromStep) ? last.used : assumedUse(limit, elapsedAt(fromStep));
  for (let step = fromStep; step < untilStep; step++) {
    for (const { name, perMwh, perHourOn } of limit.units) {
      const [thermalMw, mostMw] = [outputMw(name, step), history.limitMw?.(name, step) ?? Infinity];
      const profiledMw = history.isOut(name, step) ? 0 : Math.min(history.profiledPlan(name, step) ?? 0, mostMw);
      if (thermalMw !== null) used += ((perMwh * (thermalMw ?? profiledMw) + perHourOn) * stepMinutes) / 60;
    }
    if (elapsedAt(step + 1) === 0) used = 0;
  }
  return { ...limit, elapsedSteps: elapsedAt(untilStep), used };
}

/** The measurements of one unit, by the step at which they take effect: at once, if they predate the history. */
function measurementsOf({ measurements, fromStep }: History, name: string) {
  const own = measurements.filter((one) => one.name === name).sort((a, b) => a.step - b.step);
  return (step: number) => own.filter((one) => Math.max(one.step, fromStep) === step);
}

interface Standing {
  /** On for that many steps, or off for minus that many. */
  steps: number;
  mw: number;
  /** A unit that was measured follows the plan as fast as it can ramp. One found in another status has left it. */
  course: 'planned' | 'measured' | 'left';
}

/** Also gives its output in each step on the way. */
function advanceThermal(grid: Case, unit: ThermalUnit, history: History) {
  const outputsMw: (number | null)[] = [];
  const measuredAt = measurementsOf(history, unit.name);
  let standing: Standing = { steps: unit.initialSteps, mw: unit.initialMw, course: 'planned' };
  let { anyInitialMw } = unit;
  for (let step = history.fromStep; step <= history.untilStep; step++) {
    for (const measurement of measuredAt(step)) standing = corrected(grid, unit, standing, measurement, step);
    const isPlanned = step < history.untilStep && history.thermalPlan(unit.name, step);
    if (isPlanned || standing.steps < 0 || measuredAt(step).some(({ powerMw }) => powerMw !== undefined)) {
      anyInitialMw = undefined;
    }
    if (step === history.untilStep) break;
    standing = afterStep(unit, standing, history, step);
    outputsMw.push(standing.steps > 0 ? standing.mw : null);
  }
  const { steps, mw } = standing;
  // Otherwise a unit that was brought down in order to stop could be barred from it by a rounding error.
  const initialMw = Math.abs(mw - unit.shutdownLimitMw) < ROUNDING_MW ? unit.shutdownLimitMw : mw;
  return { unit: { ...unit, initialSteps: steps, initialMw: steps > 0 ? initialMw : 0, anyInitialMw }, outputsMw };
}

function corrected(
  grid: Case,
  unit: ThermalUnit,
  before: Standing,
  measured: TimedMeasurement,
  step: number,
): Standing {
  const { statusHours, powerMw } = measured;
  if ((statusHours ?? powerMw) === undefined) return before;
  const minMw = unit.curve[dataStep(grid, step)].mw[0];
  const wasOn = before.steps > 0;
  const on = statusHours ? statusHours > 0 : powerMw !== 0 || (wasOn && minMw <= 0);
  const measuredSteps = statusHours ? Math.abs(toSteps(statusHours, grid.stepMinutes)) : 1;
  const steps = (on ? 1 : -1) * (measuredSteps + step - measured.step);
  // The model has no state for a unit that is on, but more than one ramp below its minimum.
  const mw = powerMw === undefined ? Math.max(before.mw, minMw) : Math.max(powerMw, minMw - unit.rampUpMw);
  return {
    steps: statusHours || on !== wasOn ? steps : before.steps,
    mw: on ? mw : 0,
    course: on === wasOn && before.course !== 'left' ? 'measured' : 'left',
  };
}

function afterStep(unit: ThermalUnit, { steps, mw, course }: Standing, history: History, step: number): Standing {
  const planned = course === 'left' ? undefined : history.thermalPlan(unit.name, step);
  const next = planned ?? { on: steps > 0, mw };
  const off = { steps: Math.min(steps, 0) - 1, mw: 0 };
  if (!next.on) return { ...off, course };
  if (history.isOut(unit.name, step)) return { ...off, course: 'left' };
  const rampedMw = Math.min(Math.max(next.mw, mw - unit.rampDownMw), mw + unit.rampUpMw);
  const wantedMw = course === 'measured' && steps > 0 ? rampedMw : next.mw;
  const limitMw = history.limitMw?.(unit.name, step) ?? Infinity;
  const held = wantedMw > limitMw + ROUNDING_MW && course === 'planned';
  return { steps: Math.max(steps, 0) + 1, mw: Math.min(wantedMw, limitMw), course: held ? 'measured' : course };
}

function advanceLevel(grid: Case, unit: StorageUnit, history: History): number {
  const measuredAt = measurementsOf(history, unit.name);
  const fullMwh = unit.maxLevelMwh.reduce((a, b) => Math.max(a, b), unit.initialLevelMwh);
  let levelMwh = unit.initialLevelMwh;
  for (let step = history.fromStep; ; step++) {
    for (const measurement of measuredAt(step)) levelMwh = measurement.levelMwh ?? levelMwh;
    if (step >= history.untilStep) return levelMwh;
    const at = dataStep(grid, step);
    const planned = history.isOut(unit.name, step) ? undefined : history.storagePlan(unit.name, step);
    const limitMw = history.limitMw?.(unit.name, step) ?? Infinity;
    const [chargeMw, dischargeMw] = [planned?.chargeMw, planned?.dischargeMw].map((mw = 0) => Math.min(mw, limitMw));
    const spillMw = planned?.spillMw ?? 0;
    const inflowMw = history.inflowMw?.(unit, step) ?? unit.inflowMw[at];
    const storedMw = chargeMw * unit.charge.efficiency[at] - dischargeMw / unit.discharge.efficiency[at];
    levelMwh =
      (1 - unit.lossFactor[at]) * levelMwh + (grid.stepMinutes / 60) * (storedMw + Math.max(inflowMw - spillMw, 0));
    levelMwh = Math.min(Math.max(levelMwh, Math.min(0, unit.minLevelMwh[at])), fullMwh);
  }
}
