import type { Shift } from '../../grid/reserve-kinds.ts';
import type { Product } from '../resource.ts';
import { forcedStatus, initialRange, isTripped, maxMw, minMw } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

const TOLERANCE = 1e-6;

/** One way that a unit may stand after a step: how long it has been on or off, and the range of its output. */
export interface Standing {
  on: boolean;
  steps: number;
  lowMw: number;
  highMw: number;
}

/** What a unit's own rules let it reach in one step. */
export interface Reach {
  before: Standing[];
  /** Those that obey the status which the case demands; or if there are none, all. */
  standings: Standing[];
  /** None obeys. */
  unmet: boolean;
  /** The most room for spinning reserve. */
  spareMw: number;
}

/** Every standing that the unit's own rules allow in `step`, whatever status the case demands. */
function successors(unit: ThermalUnit, before: readonly Standing[], step: number) {
  const floorMw = minMw(unit, step);
  const topMw = maxMw(unit, step);
  const tripped = isTripped(unit, step);
  const next: Standing[] = [];
  let offSteps = 0;
  let spareMw = 0;
  const run = (steps: number, fromMw: number, toMw: number, roomMw: number) => {
    const lowMw = Math.max(floorMw, fromMw);
    const highMw = Math.min(topMw, toMw);
    if (tripped || lowMw > highMw + TOLERANCE) return;
    next.push({ on: true, steps, lowMw, highMw });
    spareMw = Math.max(spareMw, Math.min(highMw - lowMw, roomMw));
  };
  const { rampUpMw, rampDownMw } = unit;
  for (const { on, steps, lowMw, highMw } of before) {
    const mayStop = tripped || (steps >= unit.minUpSteps && lowMw <= unit.shutdownLimitMw + TOLERANCE);
    if (!on || mayStop) offSteps = Math.max(offSteps, on ? 1 : steps + 1);
    if (on) run(steps + 1, lowMw - rampDownMw, highMw + rampUpMw, rampUpMw + rampDownMw);
    else if (steps >= unit.minDownSteps) run(1, -Infinity, unit.startupLimitMw, Infinity);
  }
  const covers = (a: Standing, b: Standing) => a.lowMw <= b.lowMw && a.highMw >= b.highMw;
  const possible = next
    .sort((a, b) => b.steps - a.steps)
    .filter((standing, at) => !next.some((longer, other) => other < at && covers(longer, standing)));
  if (offSteps > 0) possible.push({ on: false, steps: offSteps, lowMw: 0, highMw: 0 });
  return { possible, spareMw };
}

/** By step. A demand that the unit cannot meet is passed over, and marked. */
export function walk(unit: ThermalUnit): Reach[] {
  const { initialSteps } = unit;
  let standings = [{ on: initialSteps > 0, steps: Math.abs(initialSteps), ...initialRange(unit) }];
  return unit.curve.map((_, step) => {
    const before = standings;
    const forced = forcedStatus(unit, step);
    const { possible, spareMw } = successors(unit, before, step);
    const obedient = possible.filter(({ on }) => forced === null || on === forced);
    standings = obedient.length > 0 ? obedient : possible;
    return { before, standings, unmet: obedient.length === 0 && possible.length > 0, spareMw };
  });
}

/** By step: no less than the unit can hold, in all, of those of its reserves that `products` gives, by position. */
export function holdableReserveMw(unit: ThermalUnit, products: readonly (Product | undefined)[]): number[] {
  const isUnramped = products.some((product) => product && product.rampFactor < 1);
  return walk(unit).map(({ standings, spareMw }, t) => {
    const limitMw = (way: Shift) =>
      products.reduce((sum, own, at) => sum + (own?.shift === way ? (unit.offers?.[at].limitMw[t] ?? Infinity) : 0), 0);
    const spanOf = ({ lowMw, highMw }: Standing) =>
      isUnramped ? maxMw(unit, t) - minMw(unit, t) : Math.min(highMw - lowMw, spareMw);
    const spanMw = Math.max(0, ...standings.map((standing) => (standing.on ? spanOf(standing) : 0)));
    const mayIdle = !isTripped(unit, t) && standings.some(({ on }) => !on);
    return Math.max(Math.min(spanMw, limitMw(1) + limitMw(-1)), mayIdle ? Math.min(unit.nonSpinningMw, limitMw(0)) : 0);
  });
}

export const hasDemands = ({ mustRun, fixedStatus }: ThermalUnit): boolean =>
  mustRun.includes(true) || fixedStatus.some((status) => status !== null);

/**
 * Lifts the must-run flags and fixed statuses, from `fromStep` on, that the unit cannot obey, as when it returns from
 * an outage with downtime left. Returns the same object if it can obey them all.
 */
export function withAttainableStatus(unit: ThermalUnit, fromStep = 0): ThermalUnit {
  if (!hasDemands(unit)) return unit;
  const lifted = walk(unit).map(({ unmet }, step) => unmet && step >= fromStep);
  if (!lifted.includes(true)) return unit;
  return {
    ...unit,
    mustRun: unit.mustRun.map((must, step) => must && !lifted[step]),
    fixedStatus: unit.fixedStatus.map((status, step) => (lifted[step] ? null : status)),
  };
}
