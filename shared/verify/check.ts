import { quote } from '../formats/messages.ts';
import type { Case, Series } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { checkNetwork, type PowerFlow } from './network.ts';
import { checkStorage } from './storage.ts';
import { checkThermal, type ThermalHistory } from './thermal.ts';
import { type Miss, outside, type Violation, Violations } from './violation.ts';
import { penaltyWarnings } from './warnings.ts';

/** Everything that follows from a schedule's decisions. Tables are by element, then step. */
export interface Derived extends PowerFlow {
  thermal: ThermalHistory[];
  storageLevelMwh: Table;
  /** By reserve. */
  shortfallMw: Table;
}

export interface Verdict extends Derived {
  valid: boolean;
  cost: number;
  /** The parts of `cost`, in $. Revenue is negative. */
  costs: Record<
    'production' | 'startup' | 'profiled' | 'storage' | 'revenue' | 'balance' | 'shortfall' | 'overflow',
    number
  >;
  violations: Violation[];
  /** Load shed, surplus spilled, lines overloaded and reserves short: legal, at a penalty. */
  warnings: string[];
}

type MissOf = (kind: string, element: { name: string }) => Miss;

/**
 * Recomputes every rule and the cost from the decisions alone, and shares no code with the model.
 * It judges by every contingency in `grid`.
 */
export function checkSchedule(grid: Case, schedule: Schedule): Verdict {
  const violations = new Violations();
  const missOf: MissOf = (kind, { name }) => violations.of(name, `${kind} ${quote(name)}`);
  checkNumbers(grid, schedule, missOf);
  checkRanges(grid, schedule, missOf);
  const derived: Derived = {
    thermal: grid.thermal.map((unit, g) =>
      checkThermal(unit, schedule.on[g], schedule.thermalMw[g], schedule.reserveMw[g], missOf('unit', unit)),
    ),
    storageLevelMwh: grid.storage.map((unit, s) =>
      checkStorage(
        unit,
        grid.stepMinutes / 60,
        schedule.chargeMw[s],
        schedule.dischargeMw[s],
        missOf('storage unit', unit),
      ),
    ),
    shortfallMw: checkReserves(grid, schedule, missOf),
    ...checkNetwork(grid, schedule, violations),
  };
  const costs = costsOf(grid, schedule, derived);
  return {
    valid: violations.list.length === 0,
    cost: sum(Object.values(costs)),
    costs,
    violations: violations.list,
    warnings: penaltyWarnings(grid, schedule, derived.overflowMw, derived.shortfallMw),
    ...derived,
  };
}

/** No comparison with NaN is true, so a missing or undefined value would pass every other rule. */
function checkNumbers(grid: Case, schedule: Schedule, missOf: MissOf): void {
  const check = (kind: string, element: { name: string }, rows: Table) => {
    for (let t = 0; t < grid.steps; t++) {
      if (!rows.every((row) => Number.isFinite(row[t]))) missOf(kind, element)('finite value', t, 1);
    }
  };
  const { on, thermalMw, reserveMw, profiledMw, flexibleMw, chargeMw, dischargeMw, shedMw, surplusMw } = schedule;
  for (const [g, unit] of grid.thermal.entries()) check('unit', unit, [on[g], thermalMw[g], ...reserveMw[g]]);
  for (const [g, unit] of grid.profiled.entries()) check('unit', unit, [profiledMw[g]]);
  for (const [d, load] of grid.flexibleLoads.entries()) check('price-sensitive load', load, [flexibleMw[d]]);
  for (const [s, unit] of grid.storage.entries()) check('storage unit', unit, [chargeMw[s], dischargeMw[s]]);
  for (const [b, bus] of grid.buses.entries()) check('bus', bus, [shedMw[b], surplusMw[b]]);
}

function checkRanges(grid: Case, schedule: Schedule, missOf: MissOf): void {
  for (const [g, unit] of grid.profiled.entries()) {
    const miss = missOf('unit', unit);
    for (const [t, mw] of schedule.profiledMw[g].entries()) {
      miss('minimum output', t, unit.minMw[t] - mw);
      miss('maximum output', t, mw - unit.maxMw[t]);
    }
  }
  for (const [d, load] of grid.flexibleLoads.entries()) {
    const miss = missOf('price-sensitive load', load);
    for (const [t, mw] of schedule.flexibleMw[d].entries()) miss('demand range', t, outside(mw, 0, load.demandMw[t]));
  }
  for (const [b, bus] of grid.buses.entries()) {
    const miss = missOf('bus', bus);
    for (let t = 0; t < grid.steps; t++) {
      miss('shed range', t, outside(schedule.shedMw[b][t], 0, Math.max(0, bus.loadMw[t])));
      miss('no negative surplus', t, -schedule.surplusMw[b][t]);
    }
  }
}

/** Returns each reserve's shortfall. */
function checkReserves(grid: Case, schedule: Schedule, missOf: MissOf): Table {
  const lackingMw = grid.reserves.map(({ amountMw }) => [...amountMw]);
  for (const [g, unit] of grid.thermal.entries()) {
    for (const [position, reserve] of unit.reserves.entries()) {
      for (let t = 0; t < grid.steps; t++) lackingMw[reserve][t] -= schedule.reserveMw[g][position][t];
    }
  }
  for (const [r, reserve] of grid.reserves.entries()) {
    const miss = missOf('reserve', reserve);
    for (const [t, mw] of lackingMw[r].entries())
      if (reserve.shortfallPenalty[t] === Infinity) miss('reserve amount', t, mw);
  }
  return lackingMw.map((row) => row.map((mw) => Math.max(0, mw)));
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

const priced = (table: Table, priceOf: (element: number) => Series) =>
  sum(
    table.map((row, element) => {
      const price = priceOf(element);
      return row.reduce((total, mw, t) => total + mw * price[t], 0);
    }),
  );

function costsOf(grid: Case, schedule: Schedule, derived: Derived): Verdict['costs'] {
  const shortfalls = grid.reserves.map(({ shortfallPenalty }, r) =>
    sum(derived.shortfallMw[r].map((mw, t) => (shortfallPenalty[t] < Infinity ? shortfallPenalty[t] * mw : 0))),
  );
  return {
    production: sum(derived.thermal.map(({ productionCost }) => sum(productionCost))),
    startup: sum(derived.thermal.map(({ startupCost }) => sum(startupCost))),
    profiled: priced(schedule.profiledMw, (g) => grid.profiled[g].cost),
    storage:
      priced(schedule.chargeMw, (s) => grid.storage[s].charge.cost) +
      priced(schedule.dischargeMw, (s) => grid.storage[s].discharge.cost),
    revenue: 0 - priced(schedule.flexibleMw, (d) => grid.flexibleLoads[d].revenue),
    balance: priced([...schedule.shedMw, ...schedule.surplusMw], () => grid.balancePenalty),
    shortfall: sum(shortfalls),
    overflow: priced(derived.overflowMw, (line) => grid.lines[line].overflowPenalty),
  };
}
