import { holdableReserveMw } from '../resources/thermal/attainable.ts';
import type { Case, Reserve } from './case.ts';

/** The reserve and its ancestors, nearest first: all that holding it counts toward. */
export function lineageOf(reserves: readonly Pick<Reserve, 'parent'>[], reserve: number): number[] {
  const lineage: number[] = [];
  for (let at: number | undefined = reserve; at !== undefined; at = reserves[at].parent) lineage.push(at);
  return lineage;
}

export const hardReserves = ({ reserves }: Pick<Case, 'reserves'>): number[] =>
  reserves.flatMap(({ shortfallPenalty }, reserve) => (shortfallPenalty.includes(Infinity) ? [reserve] : []));

/**
 * The first step, if any, in which the units cannot hold these reserves together, where they are hard. Load can always
 * be shed and a surplus spilled, so only the units' own limits are weighed. Finding none proves nothing.
 */
export function reserveDeficit(
  { reserves, thermal, steps }: Pick<Case, 'reserves' | 'thermal' | 'steps'>,
  chosen: readonly number[],
): { step: number; neededMw: number; holdableMw: number } | undefined {
  const lineages = reserves.map((_, reserve) => lineageOf(reserves, reserve));
  const childrenFirst = [...reserves.keys()].sort((a, b) => lineages[b].length - lineages[a].length);
  // What a child needs also serves its parent, so a family needs the larger of the two.
  const neededMw = Array.from({ length: steps }, (_, t) => {
    const ofChildrenMw = reserves.map(() => 0);
    let totalMw = 0;
    for (const reserve of childrenFirst) {
      const { amountMw, shortfallPenalty, parent } = reserves[reserve];
      const ownMw = shortfallPenalty[t] === Infinity && chosen.includes(reserve) ? amountMw[t] : 0;
      const mw = Math.max(ownMw, ofChildrenMw[reserve]);
      if (parent === undefined) totalMw += mw;
      else ofChildrenMw[parent] += mw;
    }
    return totalMw;
  });
  const serves = lineages.map((lineage) => lineage.some((reserve) => chosen.includes(reserve)));
  const holdableMw = neededMw.map(() => 0);
  const firstShort = () => neededMw.findIndex((mw, t) => mw > holdableMw[t] + 1e-6);
  for (const unit of thermal) {
    if (firstShort() < 0) return undefined;
    const kinds = unit.reserves.map((reserve) => (serves[reserve] ? reserves[reserve].kind : undefined));
    if (!kinds.some(Boolean)) continue;
    for (const [t, mw] of holdableReserveMw(unit, kinds).entries()) holdableMw[t] += mw;
  }
  const step = firstShort();
  return step < 0 ? undefined : { step, neededMw: neededMw[step], holdableMw: holdableMw[step] };
}
