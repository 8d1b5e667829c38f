import { quote } from '../../formats/messages.ts';
import { AT_A_BUS, mean, scaled, trip } from '../common.ts';
import { weightedOffers } from '../offers.ts';
import type { Resource } from '../resource.ts';
import { type CsvTable, dispatchTable } from '../tables.ts';
import { withAttainableStatus } from './attainable.ts';
import { thermalBound } from './bound.ts';
import { statusConflict } from './conflict.ts';
import { derate } from './derating.ts';
import { initialPowerWarnings } from './initial-power.ts';
import { addUnits, statusRows } from './part.ts';
import { isTripped, maxMw } from './rules.ts';
import { windowed } from './scenarios.ts';
import { schema } from './schema.ts';
import type { ThermalUnit } from './unit.ts';

function weighted(unit: ThermalUnit, factor: number): ThermalUnit {
  const { curve, regulation } = unit;
  const curves = new Map([...new Set(curve)].map((own) => [own, { mw: own.mw, cost: scaled(own.cost, factor) }]));
  return {
    ...unit,
    curve: curve.map((own) => curves.get(own) ?? own),
    ...weightedOffers(unit, factor),
    ...(regulation && { regulation: { ...regulation, cost: scaled(regulation.cost, factor) } }),
  };
}

function ease(unit: ThermalUnit, _stepMinutes: number, fromStep: number) {
  const element = withAttainableStatus(unit, fromStep);
  const warning = `Unit ${quote(unit.name)} is freed of its must-run or fixed status where it cannot obey.`;
  return element === unit ? undefined : { element, warning };
}

const commitment: CsvTable<ThermalUnit> = {
  file: 'commitment.csv',
  header: 'unit,step,on,switch_on,switch_off,startup_cost,shutdown_cost',
  cells(_, g, t, { schedule, derived }) {
    const { switchOn, switchOff, startupCost, shutdownCost } = derived.thermal[g];
    return [schedule.on[g][t], switchOn[t], switchOff[t], startupCost[t], shutdownCost[t]];
  },
};

const dispatch = dispatchTable<ThermalUnit>((_, g, t, { schedule, derived }) => ({
  type: 'thermal',
  powerMw: schedule.thermalMw[g][t],
  cost: derived.thermal[g].productionCost[t],
  holding: derived.holdings.thermal[g],
}));

export const thermal = {
  list: 'thermal',
  noun: 'thermal unit',
  schema,
  warnings: initialPowerWarnings,
  ...AT_A_BUS,
  window: windowed,
  weighted,
  outage: { kind: 'generator', apply: trip, derate },
  ease,
  conflict: statusConflict,
  work: 1,
  swingMw: (unit) => Math.abs(mean(unit.curve.map((_, t) => maxMw(unit, t)))),
  supplyMw: (unit, t) => [isTripped(unit, t) ? 0 : Math.max(maxMw(unit, t), 0)],
  statusRows,
  addToProgram: addUnits,
  boundTerm: thermalBound,
  meritOrder: (unit) => ({ cost: (unit.curve[0].cost.at(-1) ?? 0) / maxMw(unit, 0), mw: maxMw(unit, 0) }),
  decisions: [
    { field: 'on', key: 'Is on', required: true },
    { field: 'thermalMw', key: 'Thermal production (MW)', required: true, injects: () => [1] },
  ],
  derived: [
    { key: 'Switch on', table: ({ thermal }) => thermal.map((unit) => unit.switchOn) },
    { key: 'Switch off', table: ({ thermal }) => thermal.map((unit) => unit.switchOff) },
    { key: 'Thermal production cost ($)', table: ({ thermal }) => thermal.map((unit) => unit.productionCost) },
    { key: 'Startup cost ($)', table: ({ thermal }) => thermal.map((unit) => unit.startupCost) },
    { key: 'Shutdown cost ($)', table: ({ thermal }) => thermal.map((unit) => unit.shutdownCost) },
  ],
  tables: [commitment, dispatch],
} as const satisfies Resource<ThermalUnit>;
