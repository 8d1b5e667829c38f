import type { Case, Reserve, ReserveKind, Series } from '../grid/case.ts';
import type { HolderList } from '../grid/holders.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { Miss } from './violation.ts';

/** What the check of one kind of resource is given. */
export interface Audit {
  grid: Case;
  schedule: Schedule;
  /** Opens the check of one element. `rows` are its decisions, each of which must be a number in every step. */
  examine(kind: string, element: { name: string }, rows: readonly Series[]): Miss;
  /** Notes that `factor` times `mw` enters the grid at a bus. */
  inject(bus: number, mw: Series, factor: number): void;
  /** What each element holds. One that may hold no reserve has none. */
  holdings: Record<HolderList, (Holding | undefined)[]>;
}

/** One holder's reserves, by step. */
export interface Holding {
  /** Each reserve that it may hold, with what it does. */
  parts: { reserve: Reserve; mw: Series }[];
  heldMw: Record<ReserveKind, Series>;
  cost: Series;
}

/** In one step: the sum of what is held of each reserve, times that reserve's factor. */
export const weighed = (holding: Holding | undefined, t: number, factorOf: (reserve: Reserve) => number): number =>
  holding?.parts.reduce((total, { reserve, mw }) => total + factorOf(reserve) * mw[t], 0) ?? 0;

/** Factors for a holder that is never off. */
export const upward = ({ kind }: Reserve): number => Number(kind !== 'down');
export const downward = ({ kind }: Reserve): number => Number(kind === 'down');

export const sum = (values: Series): number => values.reduce((total, value) => total + value, 0);

/** The sum of some rows in each step. */
export function byStep({ steps }: Case, rows: readonly Series[]): number[] {
  const totals = new Array<number>(steps).fill(0);
  for (const row of rows) for (let t = 0; t < steps; t++) totals[t] += row[t];
  return totals;
}

/** $ by step. */
export const priced = (mw: Series, price: Series): Series => mw.map((one, t) => one * price[t]);

/** By step: the charge for going beyond a soft limit. A hard one, whose penalty is infinite, is a broken rule instead. */
export function penalized(excessMw: Series, penalty: Series, miss: (t: number, mw: number) => void): Series {
  return excessMw.map((mw, t) => {
    if (penalty[t] !== Infinity) return mw * penalty[t];
    miss(t, mw);
    return 0;
  });
}
