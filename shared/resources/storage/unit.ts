import type { Series } from '../../grid/series.ts';
import type { Holder } from '../holder.ts';

/** Charging or discharging. The rate is 0, or between the minimum and the maximum. */
export interface StorageDirection {
  minMw: Series;
  maxMw: Series;
  cost: Series;
  efficiency: Series;
}

export interface StorageUnit extends Holder {
  minLevelMwh: Series;
  maxLevelMwh: Series;
  /** Further limits on the level in the last step: 0 and `Infinity` when the case gives none. */
  lastMinLevelMwh: number;
  lastMaxLevelMwh: number;
  /** Of a cyclic store: where it starts once its cycle is opened, and where it is shown to start if that is as good. */
  initialLevelMwh: number;
  /** The level before the first step is free, and equals the last. */
  cyclic: boolean;
  lossFactor: Series;
  /** It enters the level whole, less what is spilled. */
  inflowMw: Series;
  allowSimultaneous: Series<boolean>;
  charge: StorageDirection;
  discharge: StorageDirection;
}
