export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function sumOf(vectors: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(vectors[0].length);
  for (const vector of vectors) addScaled(total, vector, 1);
  return total;
}

/** With `right` from its entry `first` on. */
export function dot(left: Float64Array, right: ArrayLike<number>, first = 0): number {
  let total = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[first + i];
  return total;
}

/** `a` times `left` plus `b` times `right`. A typed array's own `map` takes ten times as long. */
export function combined(a: number, left: Float64Array, b: number, right: Float64Array): Float64Array {
  const result = new Float64Array(left.length);
  for (let i = 0; i < left.length; i++) result[i] = a * left[i] + b * right[i];
  return result;
}

/** Adds `scale` times `source` to `target`, from its entry `first` on. */
export function addScaled(target: Float64Array, source: Float64Array, scale: number, first = 0): void {
  if (scale !== 0) for (let i = 0; i < source.length; i++) target[first + i] += scale * source[i];
}

let [slab, slabUsed] = [new Float64Array(), 0];

/** Zeros, for a result that is used and dropped. It shares a buffer with others, since making one takes longer than its sums. */
export function smallVector(length: number): Float64Array {
  if (slabUsed + length > slab.length) [slab, slabUsed] = [new Float64Array(Math.max(length, 1 << 14)), 0];
  slabUsed += length;
  return slab.subarray(slabUsed - length, slabUsed);
}

/** A symmetric matrix, row by row, times a vector. */
export function times(matrix: Float64Array, vector: Float64Array): Float64Array {
  const size = vector.length;
  const result = smallVector(size);
  for (let i = 0; i < size; i++) {
    const entry = vector[i];
    if (entry !== 0) for (let j = 0; j < size; j++) result[j] += entry * matrix[i * size + j];
  }
  return result;
}

/** To the nearest of so many steps in each doubling: a figure that may be shown, since it is no longer anything's own. */
export const coarse = (value: number, stepsPerDoubling: number): number =>
  Math.sign(value) * 2 ** (Math.round(stepsPerDoubling * Math.log2(Math.abs(value))) / stepsPerDoubling);

/** A weighted quantile of the positive values; 0 if there is none. */
export function quantile(items: { value: number; weight: number }[], share: number): number {
  const sorted = items.filter(({ value, weight }) => value > 0 && weight > 0).sort((a, b) => a.value - b.value);
  let remaining = share * sum(sorted.map(({ weight }) => weight));
  for (const { value, weight } of sorted) {
    remaining -= weight;
    if (remaining <= 0) return value;
  }
  return sorted.at(-1)?.value ?? 0;
}
