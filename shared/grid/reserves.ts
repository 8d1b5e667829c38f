import type { Holder } from '../resources/holder.ts';
import { productOf } from '../resources/offers.ts';
import type { Product } from '../resources/resource.ts';
import { holdableReserveMw } from '../resources/thermal/attainable.ts';
import type { Case, Reserve } from './case.ts';
import type { HolderList } from './holders.ts';

type Nested = Pick<Reserve, 'parent' | 'otherParents'>;

export const parentsOf = ({ parent, otherParents = [] }: Nested): number[] =>
  parent === undefined ? [] : [parent, ...otherParents];

/** The same reserve, in another list. */
export const withParentsAt = (reserve: Reserve, reserveAt: (reserve: number) => number): Reserve => ({
  ...reserve,
  ...(reserve.parent !== undefined && { parent: reserveAt(reserve.parent) }),
  ...(reserve.otherParents && { otherParents: reserve.otherParents.map(reserveAt) }),
});

/** The reserve and its ancestors, nearest first: all that holding it counts toward. */
export function lineageOf(reserves: readonly Nested[], reserve: number): number[] {
  const lineage = new Set([reserve]);
  for (const at of lineage) for (const parent of parentsOf(reserves[at])) lineage.add(parent);
  return [...lineage];
}

export const reserveProducts = ({ reserves, stepMinutes }: Pick<Case, 'reserves' | 'stepMinutes'>): Product[] =>
  reserves.map((reserve, at) => productOf(reserve, lineageOf(reserves, at), stepMinutes));

/** The indices of those that cover the loss of a unit. */
export const coveringReserves = (reserves: readonly Reserve[]): number[] =>
  reserves.flatMap(({ coversUnitLoss }, reserve) => (coversUnitLoss ? [reserve] : []));

export const hardReserves = ({ reserves }: Pick<Case, 'reserves'>): number[] =>
  reserves.flatMap(({ shortfallPenalty }, reserve) => (shortfallPenalty.includes(Infinity) ? [reserve] : []));

/**
 * The first step, if any, in which the units cannot hold these reserves together, where they are hard. Load can always
 * be shed and a surplus spilled, so only the units' own limits are weighed. Finding none proves nothing.
 */
export function reserveDeficit(
  grid: Pick<Case, 'reserves' | HolderList | 'steps' | 'stepMinutes'>,
  chosen: readonly number[],
): { step: number; neededMw: number; holdableMw: number } | undefined {
  const { reserves, thermal, steps } = grid;
  const products = reserveProducts(grid);
  const lineages = products.map(({ countsToward }) => countsToward);
  const isTree = reserves.every(({ otherParents }) => !otherParents);
  const childrenFirst = [...reserves.keys()].sort((a, b) => lineages[b].length - lineages[a].length);
  // What a child needs also serves its parent, so a family needs the larger of the two. With several parents, one MW may serve all.
  const neededMw = Array.from({ length: steps }, (_, t) => {
    const ofChildrenMw = reserves.map(() => 0);
    let totalMw = 0;
    for (const reserve of childrenFirst) {
      const { amountMw, shortfallPenalty, parent } = reserves[reserve];
      const ownMw = shortfallPenalty[t] === Infinity && chosen.includes(reserve) ? amountMw[t] : 0;
      const mw = Math.max(ownMw, ofChildrenMw[reserve]);
      if (!isTree) totalMw = Math.max(totalMw, ownMw);
      else if (parent === undefined) totalMw += mw;
      else ofChildrenMw[parent] += mw;
    }
    return totalMw;
  });
  const serves = lineages.map((lineage) => lineage.some((reserve) => chosen.includes(reserve)));
  const isServing = ({ reserves: own = [] }: Holder) => own.some((reserve) => serves[reserve]);
  const [profiled, stores] = [grid.profiled.filter(isServing), grid.storage.filter(isServing)];
  const holdableMw = neededMw.map(
    (_, t) =>
      profiled.reduce((sum, { minMw, maxMw }) => sum + maxMw[t] - minMw[t], 0) +
      stores.reduce((sum, { charge, discharge }) => sum + charge.maxMw[t] + discharge.maxMw[t], 0),
  );
  const firstShort = () => neededMw.findIndex((mw, t) => mw > holdableMw[t] + 1e-6);
  for (const unit of thermal) {
    if (firstShort() < 0) return undefined;
    if (!isServing(unit)) continue;
    const serving = unit.reserves.map((reserve) => (serves[reserve] ? products[reserve] : undefined));
    for (const [t, mw] of holdableReserveMw(unit, serving).entries()) holdableMw[t] += mw;
  }
  const step = firstShort();
  return step < 0 ? undefined : { step, neededMw: neededMw[step], holdableMw: holdableMw[step] };
}
