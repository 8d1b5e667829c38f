import type { ResourceLists } from '../resources/fields.ts';
import type { Holder } from '../resources/holder.ts';

const HOLDER_LISTS = ['thermal', 'profiled', 'storage'] as const;

export type HolderList = (typeof HOLDER_LISTS)[number];

/** A holder, with its place in the case. */
export interface Listed extends Pick<Holder, 'name' | 'bus' | 'offers'> {
  list: HolderList;
  index: number;
  reserves: readonly number[];
}

/** In the order of `Schedule.reserveMw`: every thermal unit, and then the profiled units and stores that may hold any reserve. */
export const holdersOf = (grid: Pick<ResourceLists, HolderList>): Listed[] =>
  HOLDER_LISTS.flatMap((list) =>
    grid[list].flatMap(({ name, bus, reserves, offers }, index) =>
      reserves ? [{ list, index, name, bus, reserves, offers }] : [],
    ),
  );

/** Gives an element's place among the holders, if it has one. */
export function holderPlaces(
  grid: Pick<ResourceLists, HolderList>,
): (list: HolderList, index: number) => number | undefined {
  const places = new Map(holdersOf(grid).map(({ list, index }, place) => [`${list} ${index}`, place]));
  return (list, index) => places.get(`${list} ${index}`);
}

/** The same lists, with each holder's reserves renumbered. */
export function withReservesAt(grid: Pick<ResourceLists, HolderList>, reserveAt: (reserve: number) => number) {
  const renumbered = <E extends Holder>(holder: E): E =>
    holder.reserves ? { ...holder, reserves: holder.reserves.map(reserveAt) } : holder;
  return {
    thermal: grid.thermal.map(renumbered),
    profiled: grid.profiled.map(renumbered),
    storage: grid.storage.map(renumbered),
  };
}
