import type { Series } from '../../grid/series.ts';
import type { Holder } from '../holder.ts';

export interface ProfiledUnit extends Holder {
  minMw: Series;
  maxMw: Series;
  cost: Series;
}
