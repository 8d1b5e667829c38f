import { addScaled, dot } from '../admm/vectors.ts';
import type { Constraint, Contribution } from '../protocol/epoch.ts';

/** A region's coefficients on its points, by the shape of a constraint; null where it has no part. */
export type Patterns = (Float64Array | null)[];

/** Constraints as one region sees them. */
export interface ConstraintSet {
  constraints: readonly Constraint[];
  patterns: Patterns;
}

/** By constraint, the region's part of the total. */
export function contributions({ constraints, patterns }: ConstraintSet, points: ArrayLike<number>): Float64Array {
  const result = new Float64Array(constraints.length);
  for (let i = 0; i < constraints.length; i++) {
    const pattern = patterns[constraints[i].shape];
    if (pattern) result[i] = dot(pattern, points, constraints[i].step * pattern.length);
  }
  return result;
}

/** What the constraints' prices come to at each of a region's `size` points and steps. */
export function pointPrices(
  { constraints, patterns }: ConstraintSet,
  prices: Float64Array,
  size: number,
): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < prices.length; i++) {
    const pattern = patterns[constraints[i].shape];
    if (pattern) addScaled(result, pattern, prices[i], constraints[i].step * pattern.length);
  }
  return result;
}

export function contributionOf(
  set: ConstraintSet,
  weights: Float32Array,
  pointMw: Float64Array,
  prices: Float64Array,
): Contribution {
  const { constraints, patterns } = set;
  const mw = new Float64Array(constraints.length);
  const interceptMw = new Float64Array(constraints.length);
  for (let i = 0; i < constraints.length; i++) {
    const pattern = patterns[constraints[i].shape];
    if (!pattern) continue;
    let totalMw = 0;
    let pulledMw = 0;
    for (let j = 0, at = constraints[i].step * pattern.length; j < pattern.length; j++, at++) {
      totalMw += pattern[j] * pointMw[at];
      pulledMw += pattern[j] * weights[at] * prices[at];
    }
    mw[i] = totalMw;
    interceptMw[i] = totalMw - pulledMw;
  }
  return { mw, interceptMw };
}
