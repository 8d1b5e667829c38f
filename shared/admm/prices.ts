import type { Block, Constraint } from '../protocol/epoch.ts';
import { clamp } from './vectors.ts';

const MOST_PASSES = 30;

/**
 * Equation (3). Finds the prices at which the regions' linear responses, `intercept + gram . prices`, keep every constraint.
 * Constraints of one step are solved together, so lines in series or under several contingencies do not slow each other.
 */
export function clearingPrices(
  constraints: readonly Constraint[],
  blocks: readonly Block[],
  interceptMw: Float64Array,
  guess: Float64Array,
): Float64Array {
  const prices = new Float64Array(constraints.length);
  for (const { first, count, gram } of blocks) {
    const end = first + count;
    prices.set(guess.subarray(first, end), first);
    clearBlock(constraints.slice(first, end), gram, interceptMw.subarray(first, end), prices.subarray(first, end));
  }
  return prices;
}

/** A small quadratic program: coordinate passes find which constraints bind, and a Newton step solves for those exactly. */
function clearBlock(
  constraints: Constraint[],
  gram: Float64Array,
  interceptMw: Float64Array,
  prices: Float64Array,
): void {
  const count = constraints.length;
  const totalMw = (i: number) => {
    let sum = interceptMw[i];
    for (let j = 0; j < count; j++) sum += gram[i * count + j] * prices[j];
    return sum;
  };
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let movedMw = 0;
    for (let i = 0; i < count; i++) {
      const { lowerMw, upperMw, marginMw, priceCap } = constraints[i];
      const weight = gram[i * count + i];
      const unpricedMw = totalMw(i) - weight * prices[i];
      const missingMw = clamp(unpricedMw, lowerMw + marginMw, upperMw - marginMw) - unpricedMw;
      const price = weight > 0 ? clamp(missingMw / weight, -priceCap, priceCap) : 0;
      movedMw = Math.max(movedMw, Math.abs(price - prices[i]) * weight);
      prices[i] = price;
    }
    if (count === 1 || movedMw < 1e-7) return;
    while (stepOnBindingRows(constraints, gram, totalMw, prices));
  }
}

/** Moves towards the prices that hold the binding constraints at their limits. True if one reached 0 or its cap on the way. */
function stepOnBindingRows(
  constraints: Constraint[],
  gram: Float64Array,
  totalMw: (i: number) => number,
  prices: Float64Array,
): boolean {
  const isEquality = (i: number) => constraints[i].lowerMw === constraints[i].upperMw && constraints[i].marginMw === 0;
  const binding: number[] = [];
  for (let i = 0; i < constraints.length; i++) {
    if ((prices[i] !== 0 || isEquality(i)) && Math.abs(prices[i]) < constraints[i].priceCap) binding.push(i);
  }
  const step = binding.map((i) => {
    const { lowerMw, upperMw, marginMw } = constraints[i];
    return (prices[i] > 0 ? lowerMw + marginMw : upperMw - marginMw) - totalMw(i);
  });
  solveInPlace(gram, constraints.length, binding, step);
  // Weights that no honest region gives can leave the step undefined. The coordinate passes then do all the work.
  if (!step.every(Number.isFinite)) return false;
  let length = 1;
  let blocked = -1;
  let blockedAt = 0;
  binding.forEach((i, k) => {
    const limit = !isEquality(i) && step[k] * prices[i] < 0 ? 0 : Math.sign(step[k]) * constraints[i].priceCap;
    const reach = (limit - prices[i]) / step[k];
    if (step[k] !== 0 && reach < length) [length, blocked, blockedAt] = [reach, i, limit];
  });
  binding.forEach((i, k) => {
    prices[i] = i === blocked ? blockedAt : prices[i] + length * step[k];
  });
  return blocked >= 0;
}

/** Cholesky on the chosen constraints and columns. A floor on the pivots stands in for constraints that repeat each other. */
function solveInPlace(gram: Float64Array, stride: number, chosen: number[], vector: number[]): void {
  const n = chosen.length;
  const factor = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = gram[chosen[i] * stride + chosen[j]];
      let sum = entry;
      for (let k = 0; k < j; k++) sum -= factor[i * n + k] * factor[j * n + k];
      factor[i * n + j] = i === j ? Math.sqrt(Math.max(sum, 1e-10 * entry, 1e-30)) : sum / factor[j * n + j];
    }
    for (let k = 0; k < i; k++) vector[i] -= factor[i * n + k] * vector[k];
    vector[i] /= factor[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) vector[i] -= factor[k * n + i] * vector[k];
    vector[i] /= factor[i * n + i];
  }
}
