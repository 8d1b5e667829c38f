import { addScaled, dot } from '../admm/vectors.ts';
import type { Contribution, Row } from '../protocol/epoch.ts';

/** A region's coefficients on its points, by the shape of a row; null where it has no part. */
export type Patterns = (Float64Array | null)[];

/** Rows as one region sees them. */
export interface RowSet {
  rows: readonly Row[];
  patterns: Patterns;
}

/** By row, the region's part of the total. */
export function contributions({ rows, patterns }: RowSet, points: ArrayLike<number>): Float64Array {
  const result = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const pattern = patterns[rows[i].shape];
    if (pattern) result[i] = dot(pattern, points, rows[i].step * pattern.length);
  }
  return result;
}

/** What the rows' prices come to at each of a region's `size` points and steps. */
export function pointPrices({ rows, patterns }: RowSet, prices: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < prices.length; i++) {
    const pattern = patterns[rows[i].shape];
    if (pattern) addScaled(result, pattern, prices[i], rows[i].step * pattern.length);
  }
  return result;
}

export function contributionOf(
  set: RowSet,
  weights: Float32Array,
  pointMw: Float64Array,
  prices: Float64Array,
): Contribution {
  const atZeroPrice = new Float64Array(pointMw.length);
  for (let i = 0; i < pointMw.length; i++) atZeroPrice[i] = pointMw[i] - weights[i] * prices[i];
  return { mw: contributions(set, pointMw), interceptMw: contributions(set, atZeroPrice) };
}
