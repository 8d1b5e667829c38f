import { quantile } from '../admm/vectors.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { initialRange, maxMw } from '../resources/thermal/rules.ts';
import { type Dispatch, pointCount, type RegionCase } from './region.ts';

/** How far each bus can move its injection, on average. */
export function capacityByBus(region: RegionCase): number[] {
  const capacityMw = region.buses.map(() => 0);
  for (const resource of RESOURCES) {
    for (const element of elementsOf(region, resource)) {
      for (const bus of resource.buses(element)) capacityMw[bus] += resource.swingMw(element);
    }
  }
  return capacityMw;
}

/** The buses at which any resource stands. */
export const resourceBuses = (region: RegionCase): Set<number> =>
  new Set(RESOURCES.flatMap((resource) => elementsOf(region, resource).flatMap((element) => resource.buses(element))));

/** The one cost figure that a region reveals: its merit order's price at the system's load factor, too coarse to be any unit's. */
export function costScale(region: RegionCase, loadFactor: number): number {
  const offers = RESOURCES.flatMap((resource) =>
    elementsOf(region, resource).flatMap((element) => resource.meritOrder?.(element) ?? []),
  ).map(({ cost, mw }) => ({ value: cost, weight: mw }));
  return 2 ** (Math.round(4 * Math.log2(quantile(offers, loadFactor))) / 4);
}

/** By step: what the region's running units could add to their output and reserve, where it is worth the going price. */
export function spareCapacityMw(
  region: RegionCase,
  dispatch: Dispatch,
  prices: Float64Array,
  energyPrices: Float64Array,
): Float64Array {
  const { steps, thermal, reserveCount, products } = region;
  const { status, thermalMw, reserveMw, shedMw } = dispatch;
  const count = pointCount(region);
  const outlets = new Map(region.bottlenecks?.map(({ unit, outletMw }) => [unit, outletMw]));
  return Float64Array.from({ length: steps }, (_, t) => {
    const isDeliverable = (bus: number) =>
      prices[t * count + bus] >= energyPrices[t] - 0.3 * Math.abs(energyPrices[t]) - 1e-3;
    let spareMw = 0;
    thermal.forEach((unit, g) => {
      const at = g * steps + t;
      if (status[at] === 0 || !isDeliverable(unit.bus)) return;
      const [wasOn, beforeMw] =
        t > 0 ? [status[at - 1], thermalMw[at - 1]] : [Number(unit.initialSteps > 0), initialRange(unit).highMw];
      const reach = (limitMw: number) => Math.min(limitMw, maxMw(unit, t));
      const rampedMw =
        beforeMw +
        Math.min(wasOn, status[at]) * reach(unit.rampUpMw) +
        Math.max(status[at] - wasOn, 0) * reach(unit.startupLimitMw);
      let usedMw = thermalMw[at];
      for (const k of unit.reserves)
        if (products[k].kind === 'spinning') usedMw += reserveMw[(g * reserveCount + k) * steps + t];
      const outletMw = outlets.get(g)?.[t] ?? Infinity;
      const passableMw = status[at] * (outletMw + region.buses[unit.bus].loadMw[t]) - thermalMw[at];
      spareMw += Math.max(Math.min(Math.min(status[at] * maxMw(unit, t), rampedMw) - usedMw, passableMw), 0);
    });
    const point = { steps, dispatch, isDeliverable };
    for (const room of ['spareMw', 'shiftableMw'] as const) {
      for (const resource of RESOURCES) {
        elementsOf(region, resource).forEach((element, index) => {
          spareMw += resource[room]?.(element, index, t, point) ?? 0;
        });
      }
    }
    for (let bus = 0; bus < region.buses.length; bus++) spareMw -= shedMw[bus * steps + t];
    return spareMw;
  });
}
