import type { TableField } from '../grid/schedule.ts';

/**
 * A region's decisions, each as `element * steps + step`.
 *
 * Its points are what the rest of the grid can feel: the net injection at each bus, its total toward each reserve
 * (with what it holds for that reserve's descendants), two for each `Cover`, the flow that it takes each of its lossy
 * lines to carry, and under tie-line coupling each tie's flow and midpoint angle. They run `step * pointCount + point`.
 */
export interface Dispatch extends Record<Exclude<TableField, 'on'>, Float64Array> {
  /** The statuses of each kind, thermal units first. Between 0 and 1 in a relaxation. */
  status: Float64Array;
  /** By `holder * reserveCount + reserve`. */
  reserveMw: Float64Array;
  pointMw: Float64Array;
  cost: number;
  /** Only with scenarios, and from a program: each one's part of the cost, once the commitments are fixed. */
  scenarioCosts?: number[];
}
