import { ONE, type Program, type Variable } from '../../model/program.ts';
import { AT_A_BUS } from '../common.ts';
import { addLinear, type Linear, leastNetCost } from '../linear.ts';
import { addOffers, downward, productsOf, upward, withHeld } from '../offers.ts';
import { relaxedTerm } from '../price-taking.ts';
import type { Effort, Market, Part, Product, Site } from '../resource.ts';
import type { ProfiledUnit } from './unit.ts';

export const output: Linear<ProfiledUnit> = {
  field: 'profiledMw',
  buses: AT_A_BUS.buses,
  injects: () => [1],
  lowMw: (unit, t) => unit.minMw[t],
  highMw: (unit, t) => unit.maxMw[t],
  cost: (unit, t) => unit.cost[t],
};

export function addProfiled(units: readonly ProfiledUnit[], site: Site): Part {
  const { program, steps } = site;
  const { variables, ...part } = addLinear(output, units, site);
  units.forEach((unit, g) => {
    if (!unit.virtual) site.units.set(unit.name, { outputMw: (t) => [variables[g * steps + t], 1] });
    if (!unit.reserves) return;
    const products = productsOf(unit, site.products);
    const outputMw = variables.slice(g * steps, (g + 1) * steps);
    site.hold(unit, addReserves(program, unit, products, outputMw, site.takeKeys(steps * (products.length + 2))));
  });
  return part;
}

export function profiledBound(unit: ProfiledUnit, market: Market, effort: Effort): number {
  if (!unit.reserves) return leastNetCost(output, unit, market, effort.respond);
  return relaxedTerm(unit, market, effort, (program, key) => {
    const outputMw = unit.cost.map((cost, t) => program.variable(key, cost, unit.minMw[t], unit.maxMw[t]));
    return {
      injectionMw: outputMw.map((mw) => [mw, 1]),
      reserveMw: addReserves(program, unit, productsOf(unit, market.products), outputMw, key),
    };
  });
}

function addReserves(
  program: Program,
  unit: ProfiledUnit,
  products: readonly Product[],
  outputMw: readonly Variable[],
  firstKey: number,
): Variable[][] {
  return outputMw.map((mw, t) => {
    const key = firstKey + t * (products.length + 2);
    const held = addOffers(program, unit, products, t, key + 2, () => unit.maxMw[t] - unit.minMw[t]);
    program.row(key, withHeld([mw, 1], held, products, upward), -Infinity, unit.maxMw[t]);
    program.row(key + 1, withHeld([mw, -1, ONE, unit.minMw[t]], held, products, downward), -Infinity, 0);
    return held;
  });
}
