/** What all holders of reserve have alike. */

import type { Reserve } from '../grid/case.ts';
import { RESERVE_KINDS, type Shift } from '../grid/reserve-kinds.ts';
import type { Form, Program, Variable } from '../model/program.ts';
import { scaled } from './common.ts';
import type { Holder } from './holder.ts';
import type { Cut, Market, Product } from './resource.ts';

export function productOf(
  {
    kind,
    durationMinutes = 60,
    responseMinutes = Infinity,
    rampFactor = 1,
    isRegulation,
  }: Omit<Reserve, 'name' | 'amountMw' | 'shortfallPenalty'>,
  countsToward: readonly number[],
  stepMinutes: number,
): Product {
  return {
    kind,
    shift: RESERVE_KINDS[kind].shift,
    countsToward,
    durationHours: durationMinutes / 60,
    responseSteps: responseMinutes / stepMinutes,
    rampFactor,
    isRegulation: isRegulation === true,
  };
}

/** By position in its `reserves`. */
export const productsOf = ({ reserves = [] }: Holder, products: readonly Product[]): Product[] =>
  reserves.map((reserve) => products[reserve]);

/** Whether a thermal unit may hold as much of it as fits beside its output. */
export const isPlain = ({ responseSteps, rampFactor, isRegulation }: Product): boolean =>
  responseSteps === Infinity && rampFactor === 1 && !isRegulation;

export const windowedOffers = ({ offers }: Holder, cut: Cut): Pick<Holder, 'offers'> | undefined =>
  offers && { offers: offers.map(({ cost, limitMw }) => ({ cost: cut(cost), limitMw: cut(limitMw) })) };

/** What holding a reserve is paid: its own price, and those of its ancestors. */
export function productPrice({ prices, pointCount, busCount }: Market, { countsToward }: Product, t: number): number {
  let price = 0;
  for (const reserve of countsToward) price += prices[t * pointCount + busCount + reserve];
  return price;
}

/** A variable for each of its reserves in one step, by position. */
export function addOffers(
  program: Program,
  { offers }: Holder,
  products: readonly Product[],
  t: number,
  firstKey: number,
  roomMw: (shift: Shift) => number,
): Variable[] {
  return products.map(({ shift }, at) => {
    const offer = offers?.[at];
    const mostMw = Math.min(roomMw(shift), offer?.limitMw[t] ?? Infinity);
    return program.variable(firstKey + at, offer?.cost[t] ?? 0, 0, mostMw);
  });
}

/** A copy of `form`, plus each reserve that is held times its factor. */
export function withHeld(
  form: Form,
  held: readonly Variable[],
  products: readonly Product[],
  factorOf: (product: Product) => number,
): Form {
  const sum = form.slice();
  for (let at = 0; at < held.length; at++) {
    const factor = factorOf(products[at]);
    if (factor !== 0) sum.push(held[at], factor);
  }
  return sum;
}

/** Factors for `withHeld`, for a holder that is never off. */
export const upward = ({ shift }: Product): number => Number(shift >= 0);
export const downward = ({ shift }: Product): number => Number(shift < 0);

export const weightedOffers = ({ offers }: Holder, factor: number): Pick<Holder, 'offers'> | undefined =>
  offers && { offers: offers.map((offer) => ({ ...offer, cost: scaled(offer.cost, factor) })) };
