/** Each point is this many times the one before, so a chord lies at most 6% above the parabola. */
const GROWTH = 1.6;
const POINTS = 10;

/** The last point is a hard limit: so many times the rating, or the flow at this angle if that is less. */
const REACH = { timesRating: 2, angleRad: 0.6 };

/** A line's native keys for a loss of `resistance` times the flow squared. That is per unit of 1 MVA, as is `susceptance`. */
export function lossKeys(resistance: number, susceptance: number, ratingMw: number) {
  // Beyond the last of these, a further MW of flow would lose as much.
  const lastMw = Math.min(REACH.timesRating * ratingMw, REACH.angleRad * Math.abs(susceptance), 0.5 / resistance);
  if (!(resistance > 0 && lastMw > 0)) return {};
  const flowMw = [
    0,
    ...Array.from({ length: POINTS }, (_, k) => Number((lastMw / GROWTH ** (POINTS - 1 - k)).toPrecision(4))),
  ];
  return {
    'Loss curve flow (MW)': flowMw,
    'Loss curve loss (MW)': flowMw.map((mw) => Number((resistance * mw * mw).toPrecision(6))),
  };
}
