import type { Case, Series } from '../grid/case.ts';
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
}

export const sum = (values: Series): number => values.reduce((total, value) => total + value, 0);

export const priced = (mw: Series, price: Series): number => mw.reduce((total, one, t) => total + one * price[t], 0);

/** The charge for going beyond a soft limit. A hard one, whose penalty is infinite, is a broken rule instead. */
export function penalized(excessMw: Series, penalty: Series, miss: (t: number, mw: number) => void): number {
  let cost = 0;
  for (let t = 0; t < excessMw.length; t++) {
    if (penalty[t] === Infinity) miss(t, excessMw[t]);
    else cost += excessMw[t] * penalty[t];
  }
  return cost;
}
