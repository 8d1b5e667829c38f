import type { Case, Series, ThermalUnit } from '../grid/case.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { productionCost } from '../resources/thermal/earnings.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import type { Bottleneck, RegionCase } from './region.ts';

/** Only where an overload costs this many times a spill can it be ruled out at no loss. */
const LEAST_PENALTY_RATIO = 2;

/** `open` are the buses at which something that is not among the grid's lines ends. */
export function bottlenecksOf(grid: Case, open: readonly number[]): Bottleneck[] {
  const linesAt = grid.buses.map((): number[] => []);
  for (const [line, { from, to }] of grid.lines.entries()) for (const bus of [from, to]) linesAt[bus].push(line);
  const tenants = new Int32Array(grid.buses.length);
  for (const bus of open) tenants[bus]++;
  for (const resource of RESOURCES) {
    for (const element of elementsOf(grid, resource)) for (const bus of resource.buses(element)) tenants[bus]++;
  }
  return grid.thermal.flatMap((thermal, unit) => {
    const { bus } = thermal;
    const lines = linesAt[bus];
    if (tenants[bus] > 1 || lines.length === 0) return [];
    const overflowPenalty = grid.balancePenalty.map((_, t) =>
      Math.min(...lines.map((line) => grid.lines[line].overflowPenalty[t])),
    );
    const outletMw = grid.buses[bus].loadMw.map((loadMw, t) => {
      const inService = lines.map((line) => grid.lines[line]).filter(({ tripped }) => !tripped?.[t]);
      const mw = inService.reduce((sum, { normalLimitMw }) => sum + normalLimitMw[t], 0);
      const binds = mw > 0 && loadMw >= 0 && loadMw + mw < maxMw(thermal, t);
      return binds && overflowPenalty[t] >= LEAST_PENALTY_RATIO * grid.balancePenalty[t] ? mw : Infinity;
    });
    return outletMw.some(Number.isFinite) ? [{ unit, bus, lines, outletMw, overflowPenalty }] : [];
  });
}

/** The thermal units, each paying a toll for every MW beyond its bottleneck. */
export function tolledUnits(region: RegionCase, tollsOf: (bottleneck: Bottleneck) => Series): ThermalUnit[] {
  const units = [...region.thermal];
  for (const bottleneck of region.bottlenecks ?? []) {
    const { unit, bus, outletMw } = bottleneck;
    const tolls = tollsOf(bottleneck);
    const curve = units[unit].curve.map((own, t) => {
      const freeMw = outletMw[t] + region.buses[bus].loadMw[t];
      if (freeMw === Infinity) return own;
      const mw = freeMw > own.mw[0] ? [...new Set([...own.mw, freeMw])].sort((a, b) => a - b) : own.mw;
      return { mw, cost: mw.map((at) => productionCost(own, at) + tolls[t] * Math.max(at - freeMw, 0)) };
    });
    units[unit] = { ...units[unit], curve };
  }
  return units;
}

const takers = new WeakMap<RegionCase, ThermalUnit[]>();

/** The thermal units as they answer the public prices, which know nothing of a bottleneck. */
export function priceTakers(region: RegionCase): ThermalUnit[] {
  const units = takers.get(region) ?? tolledUnits(region, () => region.balancePenalty);
  takers.set(region, units);
  return units;
}
