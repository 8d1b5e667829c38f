/** A unit has one commitment for all scenarios, and keeps its other rules in each. */

import { partOf } from '../../grid/scenarios.ts';
import { windowedOffers } from '../offers.ts';
import type { Cut } from '../resource.ts';
import type { ThermalUnit } from './unit.ts';

export const windowed = (unit: ThermalUnit, cut: Cut): ThermalUnit => ({
  ...unit,
  curve: cut(unit.curve),
  mustRun: cut(unit.mustRun),
  fixedStatus: cut(unit.fixedStatus),
  ...windowedOffers(unit, cut),
  ...(unit.regulation && {
    regulation: {
      minMw: cut(unit.regulation.minMw),
      maxMw: cut(unit.regulation.maxMw),
      cost: cut(unit.regulation.cost),
    },
  }),
  ...(unit.tripped && { tripped: cut(unit.tripped) }),
});

/** The steps of its commitment. */
export const horizonSteps = ({ curve, byScenario }: ThermalUnit): number => curve.length / (byScenario?.length ?? 1);

const known = new WeakMap<ThermalUnit, ThermalUnit[]>();

/** The unit as it is in each scenario. */
export function unitsIn(unit: ThermalUnit): ThermalUnit[] {
  if (!unit.byScenario) return [unit];
  const { byScenario, ...common } = unit;
  const units =
    known.get(unit) ??
    byScenario.map((own, s) => windowed({ ...common, ...own }, (series) => partOf(series, byScenario.length, s)));
  known.set(unit, units);
  return units;
}

/** What holds for its commitment, in the steps of every scenario. */
export function repeated<Row extends Uint8Array | Float64Array>({ byScenario, curve }: ThermalUnit, row: Row): Row {
  if (!byScenario) return row;
  const all = row instanceof Uint8Array ? new Uint8Array(curve.length) : new Float64Array(curve.length);
  for (let first = 0; first < all.length; first += row.length) all.set(row, first);
  return all as Row;
}
