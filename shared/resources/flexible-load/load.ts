import type { Series } from '../../grid/series.ts';
import type { Element } from '../element.ts';

/** A price-sensitive load. */
export interface FlexibleLoad extends Element {
  bus: number;
  demandMw: Series;
  revenue: Series;
}
