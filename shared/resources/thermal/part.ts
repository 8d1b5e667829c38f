import { addForm, type Program } from '../../model/program.ts';
import { amountOf, snap } from '../common.ts';
import { productsOf, withHeld } from '../offers.ts';
import type { Part, Product, Site } from '../resource.ts';
import { addThermal, thermalKeyCount, type UnitVariables } from './program.ts';
import { falling, regulationRangeMw, rising } from './reserve-rules.ts';
import { openStatuses } from './rules.ts';
import type { ThermalUnit } from './unit.ts';

/** Each unit's status, and after those, whether each that has a `regulation` range regulates. */
export const statusRows = (units: readonly ThermalUnit[]): number =>
  units.reduce((rows, { regulation }) => rows + (regulation ? 2 : 1), 0);

/** Adds a region's thermal units, each with its output at its bus and its reserves toward their totals. */
export function addUnits(units: readonly ThermalUnit[], site: Site): Part {
  const { program, steps, products } = site;
  const regulators: number[] = [];
  const added = units.map((unit, g) => {
    const own = productsOf(unit, products);
    // A scope may come from a warm start, which need not keep the unit's rules. Those come first.
    const open =
      site.commitments?.[g] ??
      openStatuses(unit).map((allowed, t) => allowed & site.statuses[g * steps + t] || allowed);
    const firstKey = site.takeKeys(thermalKeyCount(unit, own));
    const regulates = unit.regulation && site.statuses.subarray((units.length + regulators.push(g) - 1) * steps);
    const variables = addThermal(
      program,
      unit,
      own,
      open,
      firstKey,
      site.windowsMw?.subarray(2 * g * steps),
      regulates,
    );
    const { on, outputMw, reserveMw } = variables;
    for (let t = 0; t < steps; t++) addForm(site.injection(unit.bus, t), outputMw[t], 1);
    site.hold(unit, reserveMw);
    site.units.set(unit.name, { on, reserveMw, outputMw: (t) => outputMw[t] });
    return variables;
  });
  return {
    statuses: [...added.map(({ on }) => on), ...regulators.map((g) => added[g].regulating)],
    commitments: added,
    read(values, { thermalMw, reserveMw }, statuses) {
      added.forEach(({ on, outputMw }, g) => {
        const { reserves } = units[g];
        for (let t = 0; t < steps; t++) {
          const status = snap(snap(program.value(on[t], values), 0, 1e-6), 1, 1e-6);
          statuses[g * steps + t] = status;
          if (status > 0) thermalMw[g * steps + t] = program.evaluate(outputMw[t], values);
          for (const k of reserves)
            if (status === Number(products[k].shift === 0)) reserveMw[(g * products.length + k) * steps + t] = 0;
        }
      });
      regulators.forEach((g, at) => {
        const own = productsOf(units[g], products);
        for (let t = 0; t < steps; t++)
          statuses[(units.length + at) * steps + t] = regulatingStatus(program, units[g], own, added[g], t, values);
      });
    },
  };
}

/** Whole wherever the unit keeps the rules with it, even if a relaxation left it between. Regulating that binds nothing stays on. */
function regulatingStatus(
  program: Program,
  unit: ThermalUnit,
  products: readonly Product[],
  { on, outputMw, reserveMw, regulating }: UnitVariables,
  t: number,
  values: Float64Array,
): number {
  const relaxed = snap(snap(program.value(regulating[t], values), 0, 1e-6), 1, 1e-6);
  const reachMw = (factorOf: (product: Product) => number) =>
    program.evaluate(withHeld(outputMw[t], reserveMw[t], products, factorOf), values);
  const [lowMw, highMw] = regulationRangeMw(unit, t);
  const fits =
    program.value(on[t], values) > 1 - 1e-6 && reachMw(falling) > lowMw - 1e-6 && reachMw(rising) < highMw + 1e-6;
  if (fits && unit.regulation?.cost[t] === 0) return 1;
  const holds = reserveMw[t].some((held, at) => products[at].isRegulation && amountOf(program, held, values) > 1e-7);
  return holds || relaxed === 1 ? relaxed : 0;
}
