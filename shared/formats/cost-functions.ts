import { InputError } from '../errors.ts';

/** A segment may lie above its polynomial by this share of the unit's cost there. */
const RELATIVE_ERROR = 2e-4;
/** Near zero output the cost may vanish, so the error is measured against the cost at this share of the range. */
const LOW_OUTPUT = 0.02;
const MOST_HALVINGS = 10;
const MOST_COEFFICIENTS = 20;

export interface CostFunction {
  /** $/h at an output in MW. */
  at(mw: number): number;
  /** The outputs at which a piecewise curve bends; undefined for a polynomial. */
  corners?: number[];
}

/** The coefficient of the highest power comes first. */
export function polynomial(coefficients: number[]): CostFunction {
  if (coefficients.length > MOST_COEFFICIENTS)
    throw new InputError(`a cost has more than ${MOST_COEFFICIENTS} coefficients`);
  return { at: (mw) => coefficients.reduce((sum, coefficient) => sum * mw + coefficient, 0) };
}

/** `pairs` holds each point's output and then its cost. Past its ends, the curve runs on along its end segments. */
export function piecewise(pairs: number[]): CostFunction {
  const points = new Map<number, number>();
  for (let at = 0; at < pairs.length; at += 2) {
    const [mw, cost] = [pairs[at], pairs[at + 1]];
    if (mw < pairs[at - 2] || (points.get(mw) ?? cost) !== cost) {
      throw new InputError(`the outputs of a piecewise cost must rise, but ${mw} follows ${pairs[at - 2]}`);
    }
    points.set(mw, cost);
  }
  if (points.size === 0) throw new InputError('a piecewise cost needs points, but has none');
  const [mws, costs] = [[...points.keys()], [...points.values()]];
  const between = (mw: number) => {
    if (mws.length === 1) return costs[0];
    const upper = mws.findIndex((corner, at) => at > 0 && (corner > mw || at === mws.length - 1));
    const slope = (costs[upper] - costs[upper - 1]) / (mws[upper] - mws[upper - 1]);
    return costs[upper - 1] + slope * (mw - mws[upper - 1]);
  };
  return { at: (mw) => points.get(mw) ?? between(mw), corners: mws.slice(1, -1) };
}

/** The outputs at which to sample a cost. Beyond `usefulMw`, which no dispatch exceeds, one segment is enough. */
export function breakpoints({ at, corners }: CostFunction, minMw: number, maxMw: number, usefulMw: number): number[] {
  if (minMw === maxMw) return [minMw];
  if (corners) return [minMw, ...corners.filter((mw) => mw > minMw && mw < maxMw), maxMw];
  const topMw = usefulMw > minMw ? Math.min(maxMw, usefulMw) : maxMw;
  const floor = Math.abs(at(minMw + LOW_OUTPUT * (topMw - minMw)));
  const fits = (low: number, high: number) =>
    [0.25, 0.5, 0.75].every((share) => {
      const exact = at(low + share * (high - low));
      const chord = at(low) + share * (at(high) - at(low));
      return Math.abs(chord - exact) <= RELATIVE_ERROR * Math.max(Math.abs(exact), floor) + 1e-9;
    });
  const upperEnds = (low: number, high: number, halvings: number): number[] => {
    if (halvings === MOST_HALVINGS || fits(low, high)) return [high];
    const middle = (low + high) / 2;
    return [...upperEnds(low, middle, halvings + 1), ...upperEnds(middle, high, halvings + 1)];
  };
  if (fits(minMw, maxMw) && fits(minMw, topMw)) return [minMw, maxMw];
  return [minMw, ...upperEnds(minMw, topMw, 0), ...(topMw < maxMw ? [maxMw] : [])];
}
