import type { Series } from '../../grid/series.ts';
import type { Element } from '../element.ts';

/** A flow f leaves `from`, efficiency x f reaches `to`, and it costs cost x f, whatever its sign. */
export interface DcLine extends Element {
  from: number;
  to: number;
  minMw: Series;
  maxMw: Series;
  efficiency: number;
  cost: Series;
  /** Steps in which it is out of service, and carries nothing whatever its limits say. */
  tripped?: Series<boolean>;
}
