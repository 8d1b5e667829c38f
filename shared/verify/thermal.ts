import type { CostCurve, Reserve, ReserveKind, ThermalUnit } from '../grid/case.ts';
import { type Audit, byStep, type Holding, weighed } from './audit.ts';
import type { Miss } from './violation.ts';
import { TOLERANCE_MW } from './violation.ts';

/** What follows from one unit's decisions, by step. */
export interface ThermalHistory {
  switchOn: number[];
  switchOff: number[];
  productionCost: number[];
  startupCost: number[];
  shutdownCost: number[];
  reserveCost: number[];
}

interface State {
  on: boolean;
  mw: number;
  /** Before the first step: the output is not known, so nothing is held against it. */
  anyMw?: boolean;
  /** How many steps the unit has had this status. */
  spell: number;
}

export function checkThermal({ grid, schedule, examine, inject, holdings }: Audit) {
  const thermal = grid.thermal.map((unit, g) => {
    const status = schedule.on[g];
    const mw = schedule.thermalMw[g];
    const holding = holdings.thermal[g];
    const miss = examine('unit', unit, [status, mw]);
    inject(unit.bus, mw, 1);
    if (holding) checkResponse(unit, holding, grid.stepMinutes, miss);
    return checkUnit(unit, status, mw, holding, miss);
  });
  const total = (part: keyof ThermalHistory) =>
    byStep(
      grid,
      thermal.map((history) => history[part]),
    );
  const costs = {
    production: total('productionCost'),
    startup: total('startupCost'),
    shutdown: total('shutdownCost'),
  };
  return { costs, thermal };
}

/** Walks through the steps from the initial state, holding each against the one before. */
function checkUnit(
  unit: ThermalUnit,
  status: number[],
  mw: number[],
  holding: Holding | undefined,
  miss: Miss,
): ThermalHistory {
  const history: ThermalHistory = {
    switchOn: [],
    switchOff: [],
    productionCost: [],
    startupCost: [],
    shutdownCost: [],
    reserveCost: [],
  };
  let last: State = {
    on: unit.initialSteps > 0,
    mw: unit.initialMw,
    anyMw: unit.anyInitialMw,
    spell: Math.abs(unit.initialSteps),
  };
  for (let t = 0; t < status.length; t++) {
    const on = status[t] > 0.5;
    const now: State = { on, mw: mw[t], spell: on === last.on ? last.spell + 1 : 1 };
    miss('on or off', t, Math.abs(status[t] - Number(on)));
    checkStatus(unit, t, on, miss);
    checkOutput(unit, t, now, holding, miss);
    checkChange(unit, t, last, now, holding, miss);

    const starts = on && !last.on;
    const stops = last.on && !on;
    history.switchOn.push(Number(starts));
    history.switchOff.push(Number(stops));
    history.productionCost.push(on ? costAt(unit.curve[t], now.mw) : 0);
    history.startupCost.push(starts ? startupCost(unit, last.spell) : 0);
    history.shutdownCost.push(stops && !unit.tripped?.[t] ? unit.shutdownCost : 0);
    history.reserveCost.push(holding?.cost[t] ?? 0);
    last = now;
  }
  return history;
}

/** Within each reserve's response time, it must ramp through that and all that are as quick. */
function checkResponse(unit: ThermalUnit, holding: Holding, stepMinutes: number, miss: Miss): void {
  for (const { reserve, mw } of holding.parts) {
    const { kind, responseMinutes } = reserve;
    if (responseMinutes === undefined || kind === 'non-spinning') continue;
    const mostMw = ((kind === 'down' ? unit.rampDownMw : unit.rampUpMw) * responseMinutes) / stepMinutes;
    const isAsQuick = (other: Reserve) =>
      Number(other.kind === kind && (other.responseMinutes ?? Infinity) <= responseMinutes);
    for (const t of mw.keys()) miss('response time', t, weighed(holding, t, isAsQuick) - mostMw);
  }
}

function checkStatus(unit: ThermalUnit, t: number, on: boolean, miss: Miss): void {
  if (unit.tripped?.[t]) {
    miss('outage', t, Number(on));
    return;
  }
  miss('must run', t, Number(unit.mustRun[t] && !on));
  miss('fixed status', t, Number(unit.fixedStatus[t] === !on));
}

function checkOutput(unit: ThermalUnit, t: number, now: State, holding: Holding | undefined, miss: Miss): void {
  const { mw } = unit.curve[t];
  const fallMw = now.mw - (holding?.heldMw.down[t] ?? 0);
  const reachMw = now.mw + (holding?.heldMw.spinning[t] ?? 0);
  const standbyMw = now.on || unit.tripped?.[t] ? 0 : unit.nonSpinningMw;
  miss('non-spinning reserve capacity', t, (holding?.heldMw['non-spinning'][t] ?? 0) - standbyMw);
  if (now.on) {
    miss('minimum output', t, mw[0] - fallMw);
    miss('maximum output', t, reachMw - mw[mw.length - 1]);
    if (unit.regulation && holding?.parts.some(({ reserve, mw }) => reserve.isRegulation && mw[t] > TOLERANCE_MW))
      miss('regulation range', t, Math.max(unit.regulation.minMw[t] - fallMw, reachMw - unit.regulation.maxMw[t]));
  } else {
    miss('no output when off', t, Math.max(-fallMw, reachMw));
  }
}

function checkChange(
  unit: ThermalUnit,
  t: number,
  last: State,
  now: State,
  holding: Holding | undefined,
  miss: Miss,
): void {
  const rampedMw = (way: ReserveKind) =>
    weighed(holding, t, ({ kind, rampFactor = 1 }) => (kind === way ? rampFactor : 0));
  const fallMw = now.mw - rampedMw('down');
  const reachMw = now.mw + rampedMw('spinning');
  if (last.on && now.on) {
    if (last.anyMw) return;
    miss('ramp up limit', t, reachMw - last.mw - unit.rampUpMw);
    miss('ramp down limit', t, last.mw - fallMw - unit.rampDownMw);
  } else if (now.on) {
    miss('startup limit', t, reachMw - unit.startupLimitMw);
    miss('minimum downtime', t, unit.minDownSteps - last.spell);
  } else if (last.on && !unit.tripped?.[t]) {
    if (!last.anyMw) miss('shutdown limit', t, last.mw - unit.shutdownLimitMw);
    miss('minimum uptime', t, unit.minUpSteps - last.spell);
  }
}

/** An output outside the curve costs what the nearer end does. */
function costAt({ mw, cost }: CostCurve, outputMw: number): number {
  const above = mw.findIndex((point) => point > outputMw);
  if (above === 0) return cost[0];
  if (above < 0) return cost[cost.length - 1];
  const share = (outputMw - mw[above - 1]) / (mw[above] - mw[above - 1]);
  return cost[above - 1] + share * (cost[above] - cost[above - 1]);
}

function startupCost({ startups }: ThermalUnit, stepsOff: number): number {
  return (startups.findLast(({ delaySteps }) => delaySteps <= stepsOff) ?? startups[0]).cost;
}
