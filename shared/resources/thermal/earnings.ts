import { byKind } from '../../grid/reserve-kinds.ts';
import { isPlain, productPrice, productsOf } from '../offers.ts';
import type { Market, Product } from '../resource.ts';
import { responseRoomMw, rising } from './reserve-rules.ts';
import { isTripped, maxMw, minMw } from './rules.ts';
import { horizonSteps, unitsIn } from './scenarios.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

/** What one unit is paid, in $/MW by step. */
export interface UnitPrices {
  energy: Float64Array;
  /** The most that a MW of spinning reserve earns, net of its cost. Never negative. */
  reserve: Float64Array;
  /** By position in the unit's `reserves`. Absent where all of them are spinning, plain, free and without limit. */
  products?: readonly (Product & { price: Float64Array })[];
}

export function pricesFor(unit: ThermalUnit, market: Market): UnitPrices {
  const { steps, prices, pointCount } = market;
  const energy = new Float64Array(steps);
  const reserve = new Float64Array(steps);
  for (let t = 0; t < steps; t++) energy[t] = prices[t * pointCount + unit.bus];
  const own = unit.reserves.map((k) => market.products[k]);
  own.forEach((product, at) => {
    if (!rising(product)) return;
    const cost = unit.offers?.[at].cost;
    for (let t = 0; t < steps; t++)
      reserve[t] = Math.max(reserve[t], productPrice(market, product, t) - (cost?.[t] ?? 0));
  });
  if (!unit.offers && own.every((product) => rising(product) && isPlain(product))) return { energy, reserve };
  return { energy, reserve, products: pricedProducts(unit, market) };
}

/** The unit as it is in each scenario, with its prices there. */
export function pricedUnitsIn(unit: ThermalUnit, paid: UnitPrices): { unit: ThermalUnit; paid: UnitPrices }[] {
  if (!unit.byScenario) return [{ unit, paid }];
  const steps = horizonSteps(unit);
  return unitsIn(unit).map((own, s) => {
    const part = (row: Float64Array) => row.subarray(s * steps, (s + 1) * steps);
    const products = paid.products?.map((product) => ({ ...product, price: part(product.price) }));
    return { unit: own, paid: { energy: part(paid.energy), reserve: part(paid.reserve), products } };
  });
}

function pricesOfProduct(market: Market, product: Product): Float64Array {
  const prices = new Float64Array(market.steps);
  for (let t = 0; t < prices.length; t++) prices[t] = productPrice(market, product, t);
  return prices;
}

export const pricedProducts = (unit: ThermalUnit, market: Market) =>
  productsOf(unit, market.products).map((product) => ({
    ...product,
    price: pricesOfProduct(market, product),
  }));

/** The output within `[floorMw, capMw]` at which the cost curve's slope passes `price`. */
export function bestOutputMw({ mw, cost }: CostCurve, price: number, floorMw: number, capMw: number): number {
  let k = 0;
  while (k + 1 < mw.length && cost[k + 1] - cost[k] <= price * (mw[k + 1] - mw[k])) k++;
  return Math.min(Math.max(mw[k], floorMw), capMw);
}

export function productionCost({ mw, cost }: CostCurve, outputMw: number): number {
  let k = 0;
  while (k + 1 < mw.length && mw[k + 1] <= outputMw) k++;
  if (k + 1 === mw.length) return cost[k];
  return cost[k] + ((cost[k + 1] - cost[k]) * (outputMw - mw[k])) / (mw[k + 1] - mw[k]);
}

/** A price-taking unit's best choice within single steps. */
export interface Earnings {
  /**
   * The least that being on costs over being off, net of revenue. `floorMw` binds output less down reserve,
   * `outputCapMw` the output, and `totalCapMw` output plus spinning reserve. `Infinity` where they leave no room.
   */
  costOfRunning(step: number, floorMw: number, outputCapMw: number, totalCapMw: number): number;
  /** What being off in every step would earn. */
  idleRevenue: number;
}

export function earningsOf(unit: ThermalUnit, prices: UnitPrices): Earnings {
  if (!unit.byScenario || !prices.products) return earningsIn(unit, prices);
  // What its reserves can earn depends on its ramps, which may differ by scenario.
  const [all, steps] = [pricedUnitsIn(unit, prices).map((one) => earningsIn(one.unit, one.paid)), horizonSteps(unit)];
  return {
    idleRevenue: all.reduce((sum, { idleRevenue }) => sum + idleRevenue, 0),
    costOfRunning: (t, floorMw, outputCapMw, totalCapMw) =>
      all[Math.floor(t / steps)].costOfRunning(t % steps, floorMw, outputCapMw, totalCapMw),
  };
}

function earningsIn(unit: ThermalUnit, prices: UnitPrices): Earnings {
  const { energy, reserve, products } = prices;
  const stacks = products && unit.curve.map((_, t) => stacksOf(unit, products, t));
  // What takes less than its size from the ramp is taken to take none, so that the cost stays a lower bound.
  const isUnramped = products?.some(({ rampFactor }) => rampFactor < 1);
  return {
    idleRevenue: stacks?.reduce((sum, { offRevenue }) => sum + offRevenue, 0) ?? 0,
    costOfRunning(t, floorMw, outputCapMw, totalCapMw) {
      const totalMw = Math.min(maxMw(unit, t), totalCapMw);
      const lowMw = Math.max(minMw(unit, t), floorMw);
      const capMw = Math.min(totalMw, outputCapMw);
      if (lowMw > capMw + 1e-6) return Infinity;
      const highMw = Math.max(lowMw, capMw);
      if (stacks) {
        const [bottomMw, topMw] = isUnramped ? [minMw(unit, t), maxMw(unit, t)] : [lowMw, totalMw];
        return leastWithStacks(unit.curve[t], energy[t], stacks[t], lowMw, highMw, bottomMw, topMw);
      }
      const margin = energy[t] - reserve[t];
      const outputMw = bestOutputMw(unit.curve[t], margin, lowMw, highMw);
      return productionCost(unit.curve[t], outputMw) - margin * outputMw - reserve[t] * totalMw;
    },
  };
}

/** The reserves of one kind that pay, the best first. */
type Stack = { profit: number; limitMw: number }[];

interface Stacks {
  up: Stack;
  down: Stack;
  offRevenue: number;
}

/** The reserves that do not lose, the best first. Each has the most that is left for it, as far as its limit and the response times go. */
export function rankedOffers(unit: ThermalUnit, products: NonNullable<UnitPrices['products']>, t: number) {
  const heldMw = products.map(() => 0);
  return products
    .map((product, at) => ({ product, at, profit: product.price[t] - (unit.offers?.[at].cost[t] ?? 0) }))
    .filter(({ profit }) => profit >= 0)
    .sort((a, b) => b.profit - a.profit)
    .map(({ product, at, profit }) => {
      heldMw[at] = Math.min(unit.offers?.[at].limitMw[t] ?? Infinity, responseRoomMw(unit, products, heldMw, at));
      return { product, profit, limitMw: heldMw[at] };
    });
}

function stacksOf(unit: ThermalUnit, products: NonNullable<UnitPrices['products']>, t: number): Stacks {
  const stacks = byKind((): Stack => []);
  for (const offer of rankedOffers(unit, products, t)) if (offer.profit > 0) stacks[offer.product.kind].push(offer);
  const offRevenue = isTripped(unit, t) ? 0 : profitOf(stacks['non-spinning'], unit.nonSpinningMw);
  return { up: stacks.spinning, down: stacks.down, offRevenue };
}

function profitOf(stack: Stack, roomMw: number): number {
  let total = 0;
  let leftMw = Math.max(roomMw, 0);
  for (const { profit, limitMw } of stack) {
    const mw = Math.min(limitMw, leftMw);
    total += profit * mw;
    leftMw -= mw;
  }
  return total;
}

/** The net cost is convex and piecewise linear in the output, so its least value is at a break or an end. */
function leastWithStacks(
  curve: CostCurve,
  price: number,
  { up, down, offRevenue }: Stacks,
  lowMw: number,
  highMw: number,
  bottomMw: number,
  totalMw: number,
): number {
  const costAt = (pointMw: number) => {
    const mw = Math.min(Math.max(pointMw, lowMw), highMw);
    return productionCost(curve, mw) - price * mw - profitOf(up, totalMw - mw) - profitOf(down, mw - bottomMw);
  };
  let least = Infinity;
  for (const mw of curve.mw) least = Math.min(least, costAt(mw));
  let breakMw = totalMw;
  for (const { limitMw } of up) {
    breakMw -= limitMw;
    least = Math.min(least, costAt(breakMw));
  }
  breakMw = bottomMw;
  for (const { limitMw } of down) {
    breakMw += limitMw;
    least = Math.min(least, costAt(breakMw));
  }
  return least + offRevenue;
}
