import { byKind, type ReserveKind } from '../../grid/reserve-kinds.ts';
import { horizonOf } from '../../grid/scenarios.ts';
import { priceTakers } from '../../model/bottlenecks.ts';
import { type Dispatch, pointCount, type RegionCase } from '../../model/region.ts';
import { elementsOf, RESOURCES } from '../../resources/list.ts';
import { productionCost } from '../../resources/thermal/earnings.ts';
import { outputRange, reserveRoomMw } from '../../resources/thermal/response.ts';
import { isTripped, startupCost } from '../../resources/thermal/rules.ts';
import type { Group } from '../proximal.ts';
import { type Offer, takeInMeritOrder } from './merit-order.ts';

/** Equation (2) by point: the extrapolated prices, and where each square has its centre. */
export interface Pulls {
  prices: Float64Array;
  centreMw: Float64Array;
  weights: Float32Array;
  groups: Group[][];
}

type Room = Record<ReserveKind, number>;

/**
 * Dispatches the running units, the free outputs and the reserves by merit order, one step after another, and so with no
 * regard for the ramps that are still to come. It sheds and spills nothing. `dispatch` has its statuses, and all else at 0.
 *
 * Energy and reserve are cleared apart. `reserveCosts`, by step and reserve, is the opportunity cost by which a reserve
 * holds output back, and is brought up to date here. Returns the marginal costs, by point.
 */
export function dispatchByMerit(
  own: RegionCase,
  dispatch: Dispatch,
  pulls: Pulls,
  reserveCosts: Float64Array,
): Float64Array {
  const count = pointCount(own);
  const { pointMw } = dispatch;
  const marginalCosts = pulls.prices.slice();
  for (let t = 0, first = 0; t < own.steps; t++, first += count) {
    for (let bus = 0; bus < own.buses.length; bus++) pointMw[first + bus] = -own.buses[bus].loadMw[t];
    const offersAt: Offer[][] = [];
    const offer = (bus: number, one: Offer) => {
      offersAt[bus] ??= [];
      offersAt[bus].push(one);
    };
    const costs = reserveCosts.subarray(t * own.reserveCount, (t + 1) * own.reserveCount);
    const ranges = offerUnits(own, dispatch, t, costs, offer);
    offerFreeOutputs(own, dispatch, t, offer);
    let energyWeight = 0;
    for (const group of pulls.groups[t]) {
      if (group[0] >= own.buses.length) continue;
      const offers: Offer[] = [];
      const demand = { price: 0, centreMw: 0, weight: 1e-9 };
      for (const bus of group) {
        if (offersAt[bus]) offers.push(...offersAt[bus]);
        demand.centreMw += pulls.centreMw[first + bus] - pointMw[first + bus];
        demand.weight += pulls.weights[first + bus];
        demand.price += pulls.weights[first + bus] * pulls.prices[first + bus];
      }
      if (offers.length === 0) continue;
      demand.price /= demand.weight;
      const movedMw = takeInMeritOrder(offers, demand, pointMw) - demand.centreMw;
      for (const bus of group) marginalCosts[first + bus] -= movedMw / demand.weight;
      energyWeight += demand.weight;
    }
    const rooms = ranges.map((range, g) =>
      reserveRoomMw(own.thermal[g], t, range, dispatch.thermalMw[g * own.steps + t]),
    );
    for (const k of innermostFirst(own)) {
      const point = first + own.buses.length + k;
      marginalCosts[point] = holdReserve(own, dispatch, t, k, { rooms, pulls, costs });
      // Output answers this cost far more readily than the reserve does, so a whole step would overshoot.
      const share = pulls.weights[point] / (pulls.weights[point] + energyWeight);
      costs[k] += share * (Math.max(marginalCosts[point], 0) - costs[k]);
    }
    for (const { bus, outletMw } of own.bottlenecks ?? [])
      pointMw[first + bus] = Math.min(pointMw[first + bus], outletMw[t]);
  }
  dispatch.cost += runningCost(own, dispatch);
  return marginalCosts;
}

/** Sets each running unit at the bottom of its range, and offers the rest. Returns the ranges, by unit. */
function offerUnits(
  own: RegionCase,
  dispatch: Dispatch,
  t: number,
  reserveCosts: Float64Array,
  offer: (bus: number, offer: Offer) => void,
) {
  const { steps, products } = own;
  const { status, thermalMw, pointMw } = dispatch;
  const first = t * pointCount(own);
  return priceTakers(own).map((unit, g) => {
    const at = g * steps + t;
    if (!status[at]) return undefined;
    const range = outputRange(unit, status.subarray(g * steps, (g + 1) * steps), t, thermalMw[at - 1]);
    const point = first + unit.bus;
    thermalMw[at] = range.lowMw;
    pointMw[point] += range.lowMw;
    const forgone = byKind(() => 0);
    unit.reserves.forEach((k, position) => {
      let profit = -(unit.offers?.[position].cost[t] ?? 0);
      for (const reserve of products[k].countsToward) profit += reserveCosts[reserve];
      forgone[products[k].kind] = Math.max(forgone[products[k].kind], profit);
    });
    const { mw, cost } = unit.curve[t];
    for (let k = 1; k < mw.length; k++) {
      const widthMw = Math.min(mw[k], range.highMw) - Math.max(mw[k - 1], range.lowMw);
      const slope = (cost[k] - cost[k - 1]) / (mw[k] - mw[k - 1]);
      if (widthMw > 0)
        offer(unit.bus, { cost: slope + forgone.spinning - forgone.down, mw: widthMw, table: thermalMw, at, point });
    }
    return range;
  });
}

function offerFreeOutputs(
  own: RegionCase,
  dispatch: Dispatch,
  t: number,
  offer: (bus: number, offer: Offer) => void,
): void {
  const first = t * pointCount(own);
  for (const { list, freeOutput } of RESOURCES) {
    if (!freeOutput) continue;
    const table = dispatch[freeOutput.field];
    elementsOf(own, { list }).forEach((element, index) => {
      const { bus, lowMw, highMw, cost } = freeOutput.range(element, t);
      const at = index * own.steps + t;
      table[at] = lowMw;
      dispatch.pointMw[first + bus] += lowMw;
      if (highMw > lowMw) offer(bus, { cost, mw: highMw - lowMw, table, at, point: first + bus });
    });
  }
}

const innermostFirst = ({ products }: RegionCase): number[] =>
  [...products.keys()].sort((a, b) => products[b].countsToward.length - products[a].countsToward.length);

/** Fills reserve `k` from the units' `rooms`, and takes that off them. Returns its marginal cost. */
function holdReserve(
  own: RegionCase,
  { reserveMw, pointMw }: Dispatch,
  t: number,
  k: number,
  { rooms, pulls, costs }: { rooms: Room[]; pulls: Pulls; costs: Float64Array },
): number {
  const { kind, countsToward } = own.products[k];
  const first = t * pointCount(own) + own.buses.length;
  const point = first + k;
  const indexOf = (g: number) => (g * own.reserveCount + k) * own.steps + t;
  const offers: Offer[] = [];
  own.thermal.forEach((unit, g) => {
    const position = rooms[g][kind] > 0 ? unit.reserves.indexOf(k) : -1;
    if (position < 0) return;
    const terms = unit.offers?.[position];
    const mw = Math.min(rooms[g][kind], terms?.limitMw[t] ?? Infinity);
    if (mw > 0) offers.push({ cost: terms?.cost[t] ?? 0, mw, table: reserveMw, at: indexOf(g), point });
  });
  const ancestors = countsToward.filter((reserve) => reserve !== k);
  const price = ancestors.reduce((sum, reserve) => sum + costs[reserve], pulls.prices[point]);
  const demand = { price, centreMw: pulls.centreMw[point] - pointMw[point], weight: pulls.weights[point] };
  const heldMw = takeInMeritOrder(offers, demand, pointMw);
  for (const reserve of ancestors) pointMw[first + reserve] += heldMw;
  for (const [g, room] of rooms.entries()) room[kind] -= reserveMw[indexOf(g)];
  return pulls.prices[point] - (heldMw - demand.centreMw) / demand.weight;
}

/** Of all that the merit order has set, and of the starts and stops. */
function runningCost(own: RegionCase, dispatch: Dispatch): number {
  const { steps, reserveCount } = own;
  const horizon = horizonOf(own);
  let total = 0;
  own.thermal.forEach((unit, g) => {
    let offSteps = Math.max(-unit.initialSteps, 0);
    for (let t = 0, at = g * steps; t < steps; t++, at++) {
      const switches = t < horizon && Boolean(dispatch.status[at]) === offSteps > 0;
      if (dispatch.status[at])
        total += productionCost(unit.curve[t], dispatch.thermalMw[at]) + (switches ? startupCost(unit, offSteps) : 0);
      else if (switches && !isTripped(unit, t)) total += unit.shutdownCost;
      offSteps = dispatch.status[at] ? 0 : offSteps + 1;
      unit.offers?.forEach(({ cost }, position) => {
        total += cost[t] * dispatch.reserveMw[(g * reserveCount + unit.reserves[position]) * steps + t];
      });
    }
  });
  for (const { list, freeOutput } of RESOURCES) {
    if (!freeOutput) continue;
    elementsOf(own, { list }).forEach((element, index) => {
      for (let t = 0; t < steps; t++)
        total += freeOutput.range(element, t).cost * dispatch[freeOutput.field][index * steps + t];
    });
  }
  return total;
}
