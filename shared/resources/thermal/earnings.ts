import type { ReserveKind } from '../../grid/case.ts';
import type { Market, Product } from '../resource.ts';
import { isTripped, maxMw, minMw } from './rules.ts';
import type { CostCurve, ThermalUnit } from './unit.ts';

/** What one unit is paid, in $/MW by step. */
export interface UnitPrices {
  energy: ArrayLike<number>;
  /** The most that a MW of spinning reserve earns, net of its cost. Never negative. */
  reserve: ArrayLike<number>;
  /** By position in the unit's `reserves`. Absent where all of them are spinning, free and without limit. */
  products?: readonly { kind: ReserveKind; price: ArrayLike<number> }[];
}

/** What holding a reserve is paid: its own price, and those of its ancestors. */
export function productPrice({ prices, pointCount, busCount }: Market, { countsToward }: Product, t: number): number {
  let price = 0;
  for (const reserve of countsToward) price += prices[t * pointCount + busCount + reserve];
  return price;
}

export function pricesFor(unit: ThermalUnit, market: Market): UnitPrices {
  const { steps, prices, pointCount } = market;
  const energy = new Float64Array(steps);
  const reserve = new Float64Array(steps);
  for (let t = 0; t < steps; t++) energy[t] = prices[t * pointCount + unit.bus];
  const own = unit.reserves.map((k) => market.products[k]);
  own.forEach((product, at) => {
    if (product.kind !== 'spinning') return;
    const cost = unit.offers?.[at].cost;
    for (let t = 0; t < steps; t++)
      reserve[t] = Math.max(reserve[t], productPrice(market, product, t) - (cost?.[t] ?? 0));
  });
  if (!unit.offers && own.every(({ kind }) => kind === 'spinning')) return { energy, reserve };
  const products = own.map((product) => ({
    kind: product.kind,
    price: energy.map((_, t) => productPrice(market, product, t)),
  }));
  return { energy, reserve, products };
}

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
  const { energy, reserve, products } = prices;
  const stacks = products && unit.curve.map((_, t) => stacksOf(unit, products, t));
  return {
    idleRevenue: stacks?.reduce((sum, { offRevenue }) => sum + offRevenue, 0) ?? 0,
    costOfRunning(t, floorMw, outputCapMw, totalCapMw) {
      const totalMw = Math.min(maxMw(unit, t), totalCapMw);
      const lowMw = Math.max(minMw(unit, t), floorMw);
      const capMw = Math.min(totalMw, outputCapMw);
      if (lowMw > capMw + 1e-6) return Infinity;
      const highMw = Math.max(lowMw, capMw);
      if (stacks) return leastWithStacks(unit.curve[t], energy[t], stacks[t], lowMw, highMw, totalMw);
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

function stacksOf(unit: ThermalUnit, products: NonNullable<UnitPrices['products']>, t: number): Stacks {
  const stacks: Record<ReserveKind, Stack> = { spinning: [], down: [], 'non-spinning': [] };
  products.forEach(({ kind, price }, at) => {
    const offer = unit.offers?.[at];
    const profit = price[t] - (offer?.cost[t] ?? 0);
    if (profit > 0) stacks[kind].push({ profit, limitMw: offer?.limitMw[t] ?? Infinity });
  });
  for (const stack of Object.values(stacks)) stack.sort((a, b) => b.profit - a.profit);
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
  totalMw: number,
): number {
  const costAt = (pointMw: number) => {
    const mw = Math.min(Math.max(pointMw, lowMw), highMw);
    return productionCost(curve, mw) - price * mw - profitOf(up, totalMw - mw) - profitOf(down, mw - lowMw);
  };
  let least = Infinity;
  for (const mw of curve.mw) least = Math.min(least, costAt(mw));
  let breakMw = totalMw;
  for (const { limitMw } of up) {
    breakMw -= limitMw;
    least = Math.min(least, costAt(breakMw));
  }
  breakMw = lowMw;
  for (const { limitMw } of down) {
    breakMw += limitMw;
    least = Math.min(least, costAt(breakMw));
  }
  return least + offRevenue;
}
