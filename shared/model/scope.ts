import type { ThermalUnit } from '../grid/case.ts';
import { horizonOf, scenarioCount } from '../grid/scenarios.ts';
import { FREE, OFF, ON } from '../resources/common.ts';
import { earningsOf, pricesFor, type UnitPrices } from '../resources/thermal/earnings.ts';
import { roundedStatus } from '../resources/thermal/rounding.ts';
import { maxMw, openStatuses } from '../resources/thermal/rules.ts';
import { selfSchedule } from '../resources/thermal/self-schedule.ts';
import { priceTakers } from './bottlenecks.ts';
import { type Dispatch, isWhole, marketOf, pointCount, type RegionCase, statusCount } from './region.ts';
import { MAY_SHED, MAY_SPILL, type Scope } from './region-program.ts';

/** Shedding or spilling enters a program once the price at its bus is this near the penalty. */
const RELIEF_THRESHOLD = 0.8;

export const unitPrices = (region: RegionCase, unit: ThermalUnit, prices: Float64Array): UnitPrices =>
  pricesFor(unit, marketOf(region, prices));

/** Everything that the case allows. */
export function fullScope(region: RegionCase): Scope {
  const { steps, thermal, buses } = region;
  const statuses = new Uint8Array(statusCount(region)).fill(FREE);
  thermal.forEach((unit, g) => {
    statuses.set(openStatuses(unit), g * steps);
  });
  return { statuses, relief: new Uint8Array(buses.length * steps).fill(MAY_SHED | MAY_SPILL) };
}

/** The statuses of `dispatch`, and no others. */
export function heldScope(region: RegionCase, dispatch: Dispatch, prices: Float64Array): Scope {
  const statuses = new Uint8Array(dispatch.status.length);
  for (let i = 0; i < statuses.length; i++) {
    statuses[i] = (dispatch.status[i] > 0 ? ON : 0) | (dispatch.status[i] < 1 ? OFF : 0);
  }
  return { statuses, relief: reliefAt(region, prices, dispatch) };
}

/** The statuses of `dispatch`, with each thermal unit's rounded up from `threshold`. */
export function roundedScope(region: RegionCase, dispatch: Dispatch, prices: Float64Array, threshold: number): Scope {
  const { steps, thermal } = region;
  const status = dispatch.status.slice();
  thermal.forEach((unit, g) => {
    const own = status.subarray(g * steps, (g + 1) * steps);
    if (!own.every(isWhole)) own.set(roundedStatus(unit, own, threshold));
  });
  return heldScope(region, { ...dispatch, status }, prices);
}

/**
 * The statuses of `dispatch`, and those that the prices leave in doubt: a unit's best schedule with that status
 * loses less than `marginPerMw` times its size. Most units are plainly on or off, and so need no status variables.
 */
export function doubtfulScope(
  region: RegionCase,
  dispatch: Dispatch | undefined,
  prices: Float64Array,
  marginPerMw: number,
): Scope {
  const { steps, thermal } = region;
  const scope = dispatch ? heldScope(region, dispatch, prices) : priceTakingScope(region, prices);
  scope.statuses.fill(FREE, thermal.length * steps);
  priceTakers(region).forEach((unit, g) => {
    const paid = unitPrices(region, unit, prices);
    if (staysAsItIs(unit, paid, scope.statuses.subarray(g * steps, (g + 1) * steps), marginPerMw)) return;
    openWithin(
      scope.statuses.subarray(g * steps),
      unit,
      paid,
      (t) => scenarioCount(region) * marginPerMw * maxMw(unit, t % horizonOf(region)),
    );
  });
  return scope;
}

/** Everything that a schedule within `gap` of the Lagrangian bound at these prices could use, so a proof survives it. */
export function undominatedScope(region: RegionCase, prices: Float64Array, gap: number): Scope {
  const scope = fullScope(region);
  scope.statuses.fill(0, 0, region.thermal.length * region.steps);
  region.thermal.forEach((unit, g) => {
    openWithin(scope.statuses.subarray(g * region.steps), unit, unitPrices(region, unit, prices), () => gap);
  });
  return scope;
}

function openWithin(statuses: Uint8Array, unit: ThermalUnit, paid: UnitPrices, lossAt: (step: number) => number): void {
  const { cost, costIfOn, costIfOff } = selfSchedule(unit, paid);
  for (let t = 0; t < costIfOn.length && cost < Infinity; t++) {
    const tolerated = Math.min(cost + lossAt(t) + 1e-6, Number.MAX_VALUE);
    statuses[t] |= (costIfOn[t] <= tolerated ? ON : 0) | (costIfOff[t] <= tolerated ? OFF : 0);
  }
}

/** A short cut: the unit keeps its initial status throughout, and no single step argues for the other. */
function staysAsItIs(unit: ThermalUnit, paid: UnitPrices, statuses: Uint8Array, marginPerMw: number): boolean {
  const on = unit.initialSteps > 0;
  // What a change would cost at least, less all that it could gain.
  let slack = on ? unit.shutdownCost : unit.startups[0].cost;
  const { costOfRunning } = earningsOf(unit, paid);
  for (let t = 0; t < statuses.length; t++) {
    if (statuses[t] !== (on ? ON : OFF)) return false;
    const profit = -costOfRunning(t, -Infinity, Infinity, Infinity);
    slack += Math.min((on ? profit : -profit) - marginPerMw * maxMw(unit, t), 0);
  }
  return slack >= 0;
}

/** Each thermal unit held to its best commitment at these prices. */
export function priceTakingScope(region: RegionCase, prices: Float64Array): Scope {
  const { statuses } = fullScope(region);
  priceTakers(region).forEach((unit, g) => {
    const { on } = selfSchedule(unit, unitPrices(region, unit, prices));
    for (let t = 0; t < region.steps; t++) statuses[g * region.steps + t] = on[t] ? ON : OFF;
  });
  return { statuses, relief: reliefAt(region, prices) };
}

function reliefAt(region: RegionCase, prices: Float64Array, dispatch?: Dispatch): Uint8Array {
  const { steps, buses, balancePenalty } = region;
  const count = pointCount(region);
  const relief = new Uint8Array(buses.length * steps);
  for (let t = 0; t < steps; t++) {
    const threshold = RELIEF_THRESHOLD * balancePenalty[t];
    for (let bus = 0; bus < buses.length; bus++) {
      const price = prices[t * count + bus];
      const at = bus * steps + t;
      if (price >= threshold || dispatch?.shedMw[at]) relief[at] |= MAY_SHED;
      if (price <= -threshold || dispatch?.surplusMw[at]) relief[at] |= MAY_SPILL;
    }
  }
  return relief;
}
