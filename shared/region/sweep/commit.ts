import { needsCapacity } from '../../admm/constraints.ts';
import { priceScaleAt } from '../../admm/system.ts';
import { TUNING } from '../../admm/tuning.ts';
import { clamp } from '../../admm/vectors.ts';
import { isDeliverable } from '../../model/aggregates.ts';
import { priceTakers } from '../../model/bottlenecks.ts';
import { type Dispatch, pointCount } from '../../model/region.ts';
import { unitPrices } from '../../model/scope.ts';
import { seededRandom, shuffled } from '../../random.ts';
import {
  bestOutputMw,
  type Earnings,
  earningsOf,
  productionCost,
  type UnitPrices,
} from '../../resources/thermal/earnings.ts';
import { outputRange, pulledOutputMw } from '../../resources/thermal/response.ts';
import { maxMw, minMw } from '../../resources/thermal/rules.ts';
import { bestCommitment } from '../../resources/thermal/self-schedule.ts';
import type { ThermalUnit } from '../../resources/thermal/unit.ts';
import { energyPrices } from '../market.ts';
import type { MoveInput } from '../move.ts';
import { takersIn } from '../move.ts';
import type { Sweeping } from '../state.ts';

/** By step, what a unit expects of the grid if it changes its status, beyond the prices. */
interface Outlook {
  /** Its output so far, and by how much its price falls for each MW more. */
  fromMw: Float64Array;
  slopes: Float64Array;
  /** It earns `capacityPrices` on as much of its capacity as the grid needs. */
  capacityPrices: Float64Array;
  neededMw: Float64Array;
  /** What being on costs more, for being a change or not. */
  changeCosts: Float64Array;
}

/** The capacity prices for this sweep, and the grid's spare capacity, by step. */
export function priceCapacity(
  input: MoveInput,
): Pick<Sweeping, 'capacityPrices' | 'shortSweeps'> & { roomMw: Float64Array } {
  const { terms, system, territory, orders, state, market } = input;
  const roomMw = input.others.spareMw.map((mw, t) => mw + (state.publication.spareMw?.[t] ?? 0));
  market.constraints.forEach((constraint, i) => {
    if (needsCapacity(terms.seams, constraint.subject))
      roomMw[constraint.step] += market.own.mw[i] + market.othersMw[i] - constraint.lowerMw;
  });
  const none = new Float64Array(roomMw.length);
  if (!state.sweep || !input.others.isSpareKnown) return { capacityPrices: none, shortSweeps: none, roomMw };
  const isLate = (orders.firmness ?? 0) >= TUNING.lateShortage.fromFirmness;
  const { rise, growth } = isLate ? TUNING.lateShortage : TUNING.shortage;
  const shortSweeps = state.sweep.shortSweeps.map((count, t) => (roomMw[t] < -1e-6 ? count + 1 : 0));
  const capacityPrices = state.sweep.capacityPrices.map((price, t) => {
    const lack = (shortSweeps[t] > 0 ? rise : 0) - roomMw[t] / system.meanLoadMw;
    const change = growth ** Math.max(shortSweeps[t] - 1, 0) * priceScaleAt(system, t) * lack;
    return clamp(price + change, 0, territory.own.balancePenalty[t]);
  });
  return { capacityPrices, shortSweeps, roomMw };
}

/** From the first sweep's value to the last's, by equal factors. */
const atFirmness = ([first, last]: number[], firmness = 0): number => first * (last / first) ** firmness;

/**
 * Each unit in turn, in a new random order, takes its best commitment by its dynamic program. It sees the prices as
 * the region's changes so far would leave them. Sets the statuses of `dispatch`, and returns the MW that the starts and
 * stops add, by point.
 */
export function commitUnits(
  input: MoveInput,
  dispatch: Dispatch,
  prices: Float64Array,
  capacity: ReturnType<typeof priceCapacity>,
): Float64Array {
  const { terms, system, territory, orders, state, market } = input;
  const { own, region } = territory;
  const { steps } = own;
  const count = pointCount(own);
  const units = priceTakers(takersIn(input));
  const addedMw = new Float64Array(prices.length);
  const last = state.current?.dispatch;
  if (!last) {
    for (const [g, unit] of units.entries())
      dispatch.status.set(bestCommitment(unit, earningsOf(unit, unitPrices(own, unit, prices))).on, g * steps);
    return addedMw;
  }
  const random = seededRandom(terms.settings.seed + 7919 * region + 104_729 * state.publication.iterations);
  const changeCost = changeCostOf(input);
  const decidingShare = Math.max(TUNING.leastDeciding, (TUNING.calmResidual * system.meanLoadMw) / orders.residualMw);
  const roomMw = claimedRoomMw(input, capacity, random());
  const balances = balancesOf(input);
  const energy = energyPrices(market, steps);
  const outlets = new Map(own.bottlenecks?.map(({ unit, outletMw }) => [unit, outletMw]));
  const table = () => new Float64Array(steps);
  const outlook = { slopes: table(), capacityPrices: table(), neededMw: table(), changeCosts: table() };
  for (const g of shuffled([...units.keys()], random)) {
    const unit = units[g];
    const was = last.status.subarray(g * steps, (g + 1) * steps);
    dispatch.status.set(was, g * steps);
    if (state.sweep && random() > decidingShare) continue;
    const fromMw = last.thermalMw.subarray(g * steps, (g + 1) * steps);
    const paid = unitPrices(own, unit, prices);
    const energyPaid = Float64Array.from(paid.energy);
    const counts = (t: number) => isDeliverable(market.prices[t * count + unit.bus], energy[t]);
    const outletMw = (t: number) => (outlets.get(g)?.[t] ?? Infinity) + own.buses[unit.bus].loadMw[t];
    const capacityMw = (on: ArrayLike<number>, t: number) =>
      on[t] && counts(t) ? Math.min(outputRange(unit, on, t).highMw, outletMw(t)) : 0;
    for (let t = 0; t < steps; t++) {
      outlook.slopes[t] = 1e-3 / system.weight;
      for (const { pattern, slope, movedMw } of balances[t]) {
        energyPaid[t] -= pattern[unit.bus] * slope * movedMw;
        outlook.slopes[t] += pattern[unit.bus] ** 2 * slope;
      }
      outlook.capacityPrices[t] = counts(t) ? capacity.capacityPrices[t] : 0;
      if (outlook.capacityPrices[t] > 0) outlook.neededMw[t] = clamp(capacityMw(was, t) - roomMw[t], 0, outletMw(t));
      const cost = changeCost * Math.abs(maxMw(unit, t));
      outlook.changeCosts[t] = was[t] ? -cost : cost;
    }
    const expected = { ...paid, energy: energyPaid };
    const { on, cost } = bestCommitment(unit, earningsWith(unit, expected, { ...outlook, fromMw }));
    if (cost === Infinity || on.every((status, t) => status === was[t])) continue;
    dispatch.status.set(on, g * steps);
    for (let t = 0; t < steps; t++) {
      roomMw[t] += capacityMw(on, t) - capacityMw(was, t);
      if (on[t] === was[t]) continue;
      const { lowMw, highMw } = outputRange(unit, on, t);
      const mw = on[t]
        ? pulledOutputMw(unit.curve[t], energyPaid[t] - paid.reserve[t], outlook.slopes[t], 0, lowMw, highMw)
        : -fromMw[t];
      addedMw[t * count + unit.bus] += mw;
      for (const balance of balances[t]) balance.movedMw += balance.pattern[unit.bus] * mw;
    }
  }
  return addedMw;
}

/** Per MW of a unit, for each status that it changes. In the early sweeps it is no more than the residual calls for. */
function changeCostOf({ system, orders: { firmness = 0, residualMw } }: MoveInput): number {
  const due = atFirmness(TUNING.changeCosts, firmness);
  const needed =
    residualMw > 0 && firmness < TUNING.dampedUntil ? (TUNING.damping * residualMw) / system.meanLoadMw : due;
  return system.priceScale * clamp(needed, TUNING.changeCosts[0], due);
}

/**
 * By step: the part of the grid's spare capacity that the region counts on, or of its lack that it takes on. If all counted
 * on the whole, they would stop units together. An even share would fit no large unit, so the shares are drawn by lot.
 */
function claimedRoomMw(
  { system, orders }: MoveInput,
  { roomMw, shortSweeps }: ReturnType<typeof priceCapacity>,
  lot: number,
): Float64Array {
  const regions = system.shares.length;
  const share = Math.max(1 / regions, lot ** (regions / atFirmness(TUNING.claimants, orders.firmness)));
  return roomMw.map((mw, t) => mw * Math.min(share * Math.max(shortSweeps[t], 1), 1));
}

/** By step: the islands' balances. Each has the fall in its price for each MW, and the region's move so far. */
function balancesOf({ market: { constraints, patterns }, territory }: MoveInput) {
  const byStep = Array.from(
    { length: territory.own.steps },
    (): { pattern: Float64Array; slope: number; movedMw: number }[] => [],
  );
  for (const { subject, shape, step, nominalWeight } of constraints) {
    const pattern = patterns[shape];
    if (pattern && subject.kind === 'balance')
      byStep[step].push({ pattern, slope: TUNING.priceSlope / nominalWeight, movedMw: 0 });
  }
  return byStep;
}

function earningsWith(unit: ThermalUnit, paid: UnitPrices, outlook: Outlook): Earnings {
  const { fromMw, slopes, capacityPrices, neededMw, changeCosts } = outlook;
  const plain = earningsOf(unit, paid);
  return {
    idleRevenue: plain.idleRevenue,
    costOfRunning(t, floorMw, outputCapMw, totalCapMw) {
      const curve = unit.curve[t];
      const totalMw = Math.min(maxMw(unit, t), totalCapMw);
      const lowMw = Math.max(minMw(unit, t), floorMw);
      const capMw = Math.min(totalMw, outputCapMw);
      if (lowMw > capMw + 1e-6) return Infinity;
      const highMw = Math.max(lowMw, capMw);
      const margin = paid.energy[t] - paid.reserve[t];
      const mw = pulledOutputMw(curve, margin, slopes[t], fromMw[t], lowMw, highMw);
      let cost = productionCost(curve, mw) - margin * mw + slopes[t] * mw * (mw / 2 - fromMw[t]);
      if (paid.products) {
        // Reserves of several kinds earn what they would at the prices alone.
        const freeMw = bestOutputMw(curve, margin, lowMw, highMw);
        cost +=
          plain.costOfRunning(t, floorMw, outputCapMw, totalCapMw) - productionCost(curve, freeMw) + margin * freeMw;
      } else cost -= paid.reserve[t] * totalMw;
      return cost - capacityPrices[t] * Math.min(highMw, neededMw[t]) + changeCosts[t];
    },
  };
}
