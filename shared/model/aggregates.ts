import { quantile } from '../admm/vectors.ts';
import { likelihoodAt } from '../grid/scenarios.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { initialRange, maxMw } from '../resources/thermal/rules.ts';
import { type Dispatch, pointCount, type RegionCase } from './region.ts';
import { dispatchIn, joinedSteps, scenariosIn, stepsIn } from './scenarios.ts';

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
    elementsOf(scenariosIn(region)[0], resource).flatMap((element) => resource.meritOrder?.(element) ?? []),
  ).map(({ cost, mw }) => ({ value: cost / likelihoodAt(region, 0), weight: mw }));
  return 2 ** (Math.round(4 * Math.log2(quantile(offers, loadFactor))) / 4);
}

/** Whether more power at a bus with this price would be worth about the going one, and so is not shut in by a line. */
export const isDeliverable = (price: number, energyPrice: number): boolean =>
  price >= energyPrice - 0.3 * Math.abs(energyPrice) - 1e-3;

/** By step: what the region's running units could add to their output and reserve, where it is worth the going price. */
export function spareCapacityMw(
  region: RegionCase,
  dispatch: Dispatch,
  prices: Float64Array,
  energyPrices: Float64Array,
): Float64Array {
  const parts = scenariosIn(region).map((own, s) =>
    spareIn(own, dispatchIn(region, dispatch, s), stepsIn(region, prices, s), stepsIn(region, energyPrices, s)),
  );
  return joinedSteps(region, parts);
}

function spareIn(
  region: RegionCase,
  dispatch: Dispatch,
  prices: Float64Array,
  energyPrices: Float64Array,
): Float64Array {
  const { steps } = region;
  const count = pointCount(region);
  const spareMw = new Float64Array(steps);
  const outlets = new Map(region.bottlenecks?.map(({ unit, outletMw }) => [unit, outletMw]));
  const delivers = (bus: number, t: number) => isDeliverable(prices[t * count + bus], energyPrices[t]);
  for (let g = 0; g < region.thermal.length; g++) {
    const outletMw = outlets.get(g);
    for (let t = 0; t < steps; t++) {
      if (dispatch.status[g * steps + t] > 0 && delivers(region.thermal[g].bus, t))
        spareMw[t] += unitSpareMw(region, dispatch, g, t, outletMw?.[t] ?? Infinity);
    }
  }
  for (const resource of RESOURCES) {
    const elements = elementsOf(region, resource);
    for (const roomMw of [resource.spareMw, resource.shiftableMw]) {
      for (let t = 0; roomMw && elements.length > 0 && t < steps; t++) {
        const point = { steps, dispatch, isDeliverable: (bus: number) => delivers(bus, t) };
        for (let index = 0; index < elements.length; index++) spareMw[t] += roomMw(elements[index], index, t, point);
      }
    }
  }
  const { shedMw } = dispatch;
  for (let at = 0; at < shedMw.length; at++) if (shedMw[at] !== 0) spareMw[at % steps] -= shedMw[at];
  return spareMw;
}

/** What is held to cover the loss of a unit, where that may fall short, can be given up for output. */
const yields = ({ covers, products }: RegionCase, reserve: number, t: number): boolean =>
  covers.some(
    (cover) => cover.shortfallPenalty[t] < Infinity && products[reserve].countsToward.includes(cover.reserve),
  );

function unitSpareMw(
  region: RegionCase,
  { status, thermalMw, reserveMw }: Dispatch,
  g: number,
  t: number,
  outletMw: number,
): number {
  const { steps, reserveCount, products } = region;
  const unit = region.thermal[g];
  const at = g * steps + t;
  const topMw = maxMw(unit, t);
  const wasOn = t > 0 ? status[at - 1] : Number(unit.initialSteps > 0);
  const rampedMw =
    (t > 0 ? thermalMw[at - 1] : initialRange(unit).highMw) +
    Math.min(wasOn, status[at]) * Math.min(unit.rampUpMw, topMw) +
    Math.max(status[at] - wasOn, 0) * Math.min(unit.startupLimitMw, topMw);
  let usedMw = thermalMw[at];
  for (const k of unit.reserves)
    if (products[k].shift > 0 && !yields(region, k, t)) usedMw += reserveMw[(g * reserveCount + k) * steps + t];
  const passableMw = status[at] * (outletMw + region.buses[unit.bus].loadMw[t]) - thermalMw[at];
  return Math.max(Math.min(Math.min(status[at] * topMw, rampedMw) - usedMw, passableMw), 0);
}
