import type { Series } from '../../grid/series.ts';
import type { Element } from '../element.ts';

export interface ProfiledUnit extends Element {
  bus: number;
  minMw: Series;
  maxMw: Series;
  cost: Series;
}
