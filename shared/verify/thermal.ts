import type { CostCurve, ReserveKind, ThermalUnit } from '../grid/case.ts';
import type { Table } from '../grid/schedule.ts';
import { type Audit, byStep } from './audit.ts';
import type { Miss } from './violation.ts';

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

/** By position in a unit's `reserves`. */
interface Reserves {
  reserveMw: Table;
  kinds: ReserveKind[];
}

/** What a unit holds in one step, by kind of reserve. */
type Held = Record<ReserveKind, number>;

export function checkThermal({ grid, schedule, examine, inject }: Audit) {
  const thermal = grid.thermal.map((unit, g) => {
    const status = schedule.on[g];
    const mw = schedule.thermalMw[g];
    const reserveMw = schedule.reserveMw[g];
    const kinds = unit.reserves.map((reserve) => grid.reserves[reserve].kind);
    inject(unit.bus, mw, 1);
    return checkUnit(unit, status, mw, { reserveMw, kinds }, examine('unit', unit, [status, mw, ...reserveMw]));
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
    reserve: total('reserveCost'),
  };
  return { costs, thermal };
}

/** Walks through the steps from the initial state, holding each against the one before. */
function checkUnit(unit: ThermalUnit, status: number[], mw: number[], reserves: Reserves, miss: Miss): ThermalHistory {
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
    const { heldMw, cost } = checkOffers(unit, t, reserves, miss);
    miss('on or off', t, Math.abs(status[t] - Number(on)));
    checkStatus(unit, t, on, miss);
    checkOutput(unit, t, now, heldMw, miss);
    checkChange(unit, t, last, now, heldMw, miss);

    const starts = on && !last.on;
    const stops = last.on && !on;
    history.switchOn.push(Number(starts));
    history.switchOff.push(Number(stops));
    history.productionCost.push(on ? costAt(unit.curve[t], now.mw) : 0);
    history.startupCost.push(starts ? startupCost(unit, last.spell) : 0);
    history.shutdownCost.push(stops && !unit.tripped?.[t] ? unit.shutdownCost : 0);
    history.reserveCost.push(cost);
    last = now;
  }
  return history;
}

function checkOffers({ offers }: ThermalUnit, t: number, { reserveMw, kinds }: Reserves, miss: Miss) {
  const heldMw: Held = { spinning: 0, 'non-spinning': 0, down: 0 };
  let cost = 0;
  for (const [at, kind] of kinds.entries()) {
    const mw = reserveMw[at][t];
    miss('no negative reserve', t, -mw);
    heldMw[kind] += mw;
    if (!offers) continue;
    miss('reserve limit', t, mw - offers[at].limitMw[t]);
    cost += mw * offers[at].cost[t];
  }
  return { heldMw, cost };
}

function checkStatus(unit: ThermalUnit, t: number, on: boolean, miss: Miss): void {
  if (unit.tripped?.[t]) {
    miss('outage', t, Number(on));
    return;
  }
  miss('must run', t, Number(unit.mustRun[t] && !on));
  miss('fixed status', t, Number(unit.fixedStatus[t] === !on));
}

function checkOutput(unit: ThermalUnit, t: number, now: State, heldMw: Held, miss: Miss): void {
  const { mw } = unit.curve[t];
  const fallMw = now.mw - heldMw.down;
  const reachMw = now.mw + heldMw.spinning;
  const standbyMw = now.on || unit.tripped?.[t] ? 0 : unit.nonSpinningMw;
  miss('non-spinning reserve capacity', t, heldMw['non-spinning'] - standbyMw);
  if (now.on) {
    miss('minimum output', t, mw[0] - fallMw);
    miss('maximum output', t, reachMw - mw[mw.length - 1]);
  } else {
    miss('no output when off', t, Math.max(-fallMw, reachMw));
  }
}

function checkChange(unit: ThermalUnit, t: number, last: State, now: State, heldMw: Held, miss: Miss): void {
  const fallMw = now.mw - heldMw.down;
  const reachMw = now.mw + heldMw.spinning;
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
