/** Plain estimators. A cleverer one may do better, so their errors show what leaks at the least. */
import { bisectLeft, groupSort, median, pairs, range, sum } from 'd3-array';
import type { Sighting, Sightings } from './sightings.ts';

/** A curve is a marginal cost for each of so many equal slices of the party's capacity. */
export const SLICES = 10;

/** Anything smaller is no unit. */
const LEAST_MW = 5;

/** The median price at which its output lay in each slice, carried over to the slices where it never did. */
export function curveFromPrices(runs: Sightings, capacityMw: number): number[] | undefined {
  const bySlice = range(SLICES).map((): number[] => []);
  for (const { outputMw, prices } of runs.flat())
    for (const [t, price] of prices?.entries() ?? [])
      bySlice[Math.floor((SLICES * outputMw[t]) / capacityMw)]?.push(price);
  const seen = range(SLICES).filter((slice) => bySlice[slice].length > 0);
  if (seen.length === 0) return undefined;
  const medians = range(SLICES).map((slice) => median(bySlice[seen[bisectLeft(seen, slice)] ?? seen.at(-1)]) ?? 0);
  return medians.sort((a, b) => a - b);
}

const risesMw = (series: number[]) => sum(pairs(series), ([before, now]) => Math.max(now - before, 0));

/** Fits each total cost to a convex curve of the output in each step, and a charge on each MW of capacity that starts. */
export function fitToCosts(runs: Sightings, capacityMw: number): { curve: number[]; startPerMw: number } | undefined {
  const billed = runs.flat().filter((one): one is Required<Sighting> => one.cost !== undefined);
  const usual = median(billed, ({ cost }) => cost) ?? 0;
  const sound = billed.filter(({ cost }) => cost < 3 * usual);
  if (sound.length === 0) return undefined;
  const rows = sound.map(({ outputMw, runningMw }) => [
    ...range(SLICES).map((slice) => sum(outputMw, (mw) => Math.max(mw - (slice * capacityMw) / SLICES, 0))),
    risesMw(runningMw),
    1,
  ]);
  const fitted = nonNegativeFit(
    rows,
    sound.map(({ cost }) => cost),
  );
  return { curve: range(SLICES).map((slice) => sum(fitted.slice(0, slice + 1))), startPerMw: fitted[SLICES] };
}

/** Least squares, by coordinate descent on the normal equations. */
function nonNegativeFit(rows: number[][], targets: number[]): number[] {
  const columns = range(rows[0].length);
  const gram = columns.map((i) => columns.map((j) => sum(rows, (row) => row[i] * row[j])));
  const moments = columns.map((i) => sum(rows, (row, at) => row[i] * targets[at]));
  const fitted = columns.map(() => 0);
  for (let pass = 0; pass < 50_000; pass++) {
    for (const i of columns) {
      const left = moments[i] - sum(columns, (j) => gram[i][j] * fitted[j]);
      if (gram[i][i] > 0) fitted[i] = Math.max(fitted[i] + left / gram[i][i], 0);
    }
  }
  return fitted;
}

/** With no cost to go by: a block that comes and goes must have earned its start, over the price at which it came. */
export function startFromRents(runs: Sightings): number | undefined {
  const rents = runs.flatMap((sightings) => {
    const { outputMw, runningMw = outputMw, prices } = sightings.findLast((one) => one.prices) ?? { outputMw: [] };
    return range(1, runningMw.length).flatMap((from) => {
      const isRise = runningMw[from] - runningMw[from - 1] >= LEAST_MW;
      const until = runningMw.findIndex((mw, t) => t > from && mw < runningMw[from] - LEAST_MW);
      if (!prices || !isRise || until < 0) return [];
      return sum(prices.slice(from, until), (price) => Math.max(price - prices[from - 1], 0));
    });
  });
  return median(rents);
}

/** The commonest jumps, to the MW: of the running capacity between two looks, or with no such figure, of the output. */
export function commonJumpsMw(runs: Sightings, count: number): number[] {
  const jumps = runs.flatMap((sightings) => {
    const running = sightings.flatMap(({ runningMw }) => (runningMw ? [runningMw] : []));
    if (running.length > 0) return pairs(running).flatMap(([before, now]) => now.map((mw, t) => mw - before[t]));
    return sightings.flatMap(({ outputMw }) => pairs(outputMw, (before, now) => now - before));
  });
  const sizes = jumps.map((mw) => Math.round(Math.abs(mw))).filter((mw) => mw >= LEAST_MW);
  return groupSort(
    sizes,
    (same) => -same.length,
    (mw) => mw,
  ).slice(0, count);
}
