import type { Series } from '../../grid/series.ts';
import type { Element } from '../element.ts';

/** The loss of the AC line of this name. Half is drawn at each end, so the line's flow is that at its middle. */
export interface LineLoss extends Element {
  from: number;
  to: number;
  /** A convex curve from (0, 0). The loss is at least the curve at the size of the flow, and at most its last point. */
  flowMw: readonly number[];
  lossMw: readonly number[];
  /** Steps in which its line is out of service. */
  tripped?: Series<boolean>;
}
