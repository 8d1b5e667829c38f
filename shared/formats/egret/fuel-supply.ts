import type { CostCurve } from '../../grid/case.ts';
import { quote, within } from '../messages.ts';
import type { NativeSection } from '../native-keys.ts';
import { compact } from '../ucjl/schema.ts';
import { limit, optional, text } from '../values.ts';
import type { ModelData } from './model-data.ts';

/** A unit that draws on a supply: its fuel for an hour by its output, in each step. */
export interface Burner {
  name: string;
  supply: string;
  curves: CostCurve[];
  burnsToStart: boolean;
}

/** Each supply is a limit on every step by itself. It fits where each unit's fuel is a straight line of its output. */
export function readFuelSupplies(data: ModelData, burners: readonly Burner[]): NativeSection {
  const read = data.record('fuel_supply', { fuel_supply_type: optional(text), fuel_available: data.series(limit) });
  const known = data.namesOf('fuel_supply');
  const supplyOf = ({ name, supply }: Burner) =>
    within(`generator ${quote(name)}`, () => known.names[known.indexOf(supply)]);
  const limits = data.each('fuel_supply', (value, name): [string, object][] => {
    const { fuel_supply_type: type, fuel_available: available } = read(value);
    const lines = burners
      .filter((burner) => supplyOf(burner) === name)
      .map((burner) => [burner.name, lineOf(burner, data)] as const);
    if (type !== 'instantaneous')
      data.warnings.add('As in Egret, a fuel supply that is not "instantaneous" limits nothing', name);
    else if (lines.length === 0) data.warnings.add('Fuel supplies that no unit draws on were left out', name);
    else {
      const weights = (part: 'perMwh' | 'perHourOn') => new Map(lines.map(([unit, line]) => [unit, line[part]]));
      return [
        [
          name,
          {
            Units: weights('perMwh'),
            'While on': weights('perHourOn'),
            Maximum: compact(available),
            'Period (h)': data.stepHours,
          },
        ],
      ];
    }
    return [];
  });
  return new Map(limits.flat());
}

function lineOf({ name, curves, burnsToStart }: Burner, { unmodelled }: ModelData) {
  const [{ mw, cost: fuel }] = curves.toSorted((a, b) => b.mw.length - a.mw.length);
  const last = mw.length - 1;
  const perMwh = mw[last] > mw[0] ? (fuel[last] - fuel[0]) / (mw[last] - mw[0]) : 0;
  const perHourOn = fuel[0] - perMwh * mw[0];
  const isOnLine = ({ mw, cost }: CostCurve) =>
    mw.every((point, k) => Math.abs(perHourOn + perMwh * point - cost[k]) <= 1e-6 * (1 + Math.abs(cost[k])));
  if (burnsToStart || !curves.every(isOnLine))
    unmodelled.add(
      'A fuel supply (fuel_supply) for a unit that burns fuel to start, or by a curve that bends or varies',
      name,
    );
  return { perMwh, perHourOn };
}
