import type { Series } from '../grid/series.ts';
import type { Element } from './element.ts';

/** What a holder asks for one reserve, in $/MW, and the most that it holds. */
export interface ReserveOffer {
  cost: Series;
  limitMw: Series;
}

/** A unit or a store that may hold reserve. */
export interface Holder extends Element {
  bus: number;
  /** Indices of the reserves that it may hold. */
  reserves?: readonly number[];
  /** By position in `reserves`. Absent where all are free and have no limit. */
  offers?: readonly ReserveOffer[];
}
