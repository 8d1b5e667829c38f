import { type Ingredient, leastSquares, leftOf } from './least-squares.ts';
import { clamp, dot } from './vectors.ts';

const MOST_NEWTON_STEPS = 40;

/**
 * Least squares in which an entry of what is left counts by its square only between `least` and `most`, and grows
 * linearly beyond. Returns what is left, held within those. Most entries lie beyond, so each Newton step is a small problem.
 */
export function blend(
  ingredients: readonly Ingredient[],
  target: Float64Array,
  least: Float64Array,
  most: Float64Array,
): Float64Array {
  const held = (left: Float64Array) => left.map((entry, i) => clamp(entry, least[i], most[i]));
  const sidesOf = (left: Float64Array) => left.map((entry, i) => Math.sign(entry - clamp(entry, least[i], most[i])));
  let left = leftOf(ingredients, target);
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    const sides = sidesOf(left);
    const squared = [...sides.keys()].filter((i) => sides[i] === 0);
    const slopes = held(left).map((entry, i) => entry * Math.abs(sides[i]));
    const part = (vector: Float64Array) => Float64Array.from(squared, (i) => vector[i]);
    const aims = ingredients.map((one) => ({
      ...one,
      vector: part(one.vector),
      cost: one.cost - dot(slopes, one.vector),
    }));
    leastSquares(aims, part(target));

    const aimedLeft = leftOf(
      ingredients.map(({ vector }, k) => ({ ...aims[k], vector })),
      target,
    );
    const isOptimal = sidesOf(aimedLeft).every((side, i) => side === sides[i]);
    const change = aimedLeft.map((entry, i) => entry - left[i]);
    const costChange = ingredients.reduce((sum, { cost, share }, k) => sum + cost * (aims[k].share - share), 0);
    const reach = isOptimal
      ? 1
      : rootOf((at) => costChange + dot(change, held(left.map((entry, i) => entry + at * change[i]))));
    for (const [k, one] of ingredients.entries()) one.share = (1 - reach) * one.share + reach * aims[k].share;
    left = leftOf(ingredients, target);
    if (isOptimal || reach === 0) break;
  }
  return held(left);
}

/** The first point of [0, 1] at which a rising function is no longer negative, or else 1. */
function rootOf(rising: (at: number) => number): number {
  if (rising(0) >= 0) return 0;
  let [low, high] = [0, 1];
  for (let halving = rising(1) > 0 ? 50 : 0; halving > 0; halving--) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return high;
}
