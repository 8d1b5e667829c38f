/** What a row couples. Rows of the same subject in different steps share a pattern. */
export type Subject =
  | { kind: 'balance'; island: number }
  | { kind: 'reserve'; reserve: number; region?: number }
  | { kind: 'line'; line: number; lost: number }
  | { kind: 'tie'; line: number; quantity: 'flow' | 'angle' };

/**
 * A coupling row, equation (1c): `lowerMw <= sum over regions of pattern . points <= upperMw`, in one step.
 * Its price is what a region is paid per MW of contribution: positive at the lower limit, negative at the upper.
 */
export interface Row {
  subject: Subject;
  step: number;
  pattern: number;
  lowerMw: number;
  upperMw: number;
  /** What a MW outside the limits costs. */
  penalty: number;
  /** The price cannot pass this. It is the penalty, unless a region can undercut that or the row is hard. */
  priceCap: number;
  /** The iterations aim this far inside the limits, so that what they leave over does not cross them. */
  marginMw: number;
  /** MW per $/MW that the grid would give at its nominal weights: the row's natural scale. */
  nominalWeight: number;
}

/** Rows `[first, first + count)`, whose prices are found together. */
export interface Block {
  first: number;
  count: number;
  /** `count` by `count`: the MW by which each row's total moves per $/MW on each row's price. The inverse of rho. */
  gram: Float64Array;
}

/** One region's coefficients on its points, by pattern; null where it has no part. */
export type Patterns = (Float64Array | null)[];

/** By row, one region's part of the total. */
export function contributions(rows: readonly Row[], patterns: Patterns, points: ArrayLike<number>): Float64Array {
  const result = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const pattern = patterns[rows[i].pattern];
    if (!pattern) continue;
    const first = rows[i].step * pattern.length;
    let sum = 0;
    for (let j = 0; j < pattern.length; j++) sum += pattern[j] * points[first + j];
    result[i] = sum;
  }
  return result;
}

/** What the rows' prices come to at each of a region's `size` points and steps. */
export function pointPrices(
  rows: readonly Row[],
  patterns: Patterns,
  prices: Float64Array,
  size: number,
): Float64Array {
  const result = new Float64Array(size);
  for (let i = 0; i < rows.length; i++) {
    const pattern = patterns[rows[i].pattern];
    if (!pattern || prices[i] === 0) continue;
    const first = rows[i].step * pattern.length;
    for (let j = 0; j < pattern.length; j++) result[first + j] += prices[i] * pattern[j];
  }
  return result;
}

/** What a region tells its neighbours, by row. */
export interface Stance {
  contributionMw: Float64Array;
  /** The contribution less its weights times the prices it used: where its linear response meets a price of 0. */
  interceptMw: Float64Array;
}

export function stanceOf(
  rows: readonly Row[],
  { patterns, weights }: { patterns: Patterns; weights: Float32Array },
  pointMw: Float64Array,
  prices: Float64Array,
): Stance {
  const atZeroPrice = new Float64Array(pointMw.length);
  for (let i = 0; i < pointMw.length; i++) atZeroPrice[i] = pointMw[i] - weights[i] * prices[i];
  return {
    contributionMw: contributions(rows, patterns, pointMw),
    interceptMw: contributions(rows, patterns, atZeroPrice),
  };
}

export function sumOf(vectors: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(vectors[0].length);
  for (const vector of vectors) for (let i = 0; i < total.length; i++) total[i] += vector[i];
  return total;
}

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export const violationMw = (row: Row, totalMw: number): number =>
  Math.max(row.lowerMw - totalMw, totalMw - row.upperMw, 0);

/** Root mean square over the steps, with each row scaled to its natural size beside the largest. */
export function scaledNormMw(rows: readonly Row[], steps: number, mwOf: (row: number) => number): number {
  const largest = rows.reduce((most, row) => Math.max(most, row.nominalWeight), 0);
  const scale = (row: Row) => Math.min(largest / row.nominalWeight, 100);
  return Math.sqrt(rows.reduce((sum, row, i) => sum + mwOf(i) ** 2 * scale(row), 0) / steps);
}

/** The rows' own term of the bound. */
export function rowsTerm(rows: readonly Row[], prices: Float64Array): number {
  return rows.reduce(
    (sum, row, i) => (prices[i] === 0 ? sum : sum + prices[i] * (prices[i] > 0 ? row.lowerMw : row.upperMw)),
    0,
  );
}
