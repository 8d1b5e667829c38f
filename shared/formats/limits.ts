import { InputError } from '../errors.ts';

/** Far above the largest public case (82,000 buses, 20 MB), and low enough that reading cannot exhaust memory. */
export const LIMITS = {
  /** Holds for a file as given, and again once it is unzipped. */
  bytes: 256 * 2 ** 20,
  nesting: 32,
  /** Objects, lists and keys in a JSON file, entries in one list, and lines in any other file. */
  records: 5_000_000,
  /** Characters in one row of a table. */
  rowLength: 4_000_000,
  buses: 200_000,
  /** Of all scenarios together. */
  steps: 10_000,
  scenarios: 100,
  /** Each is a coupling constraint in every step, and those of a step are priced at a cost of their number cubed. */
  lossyLines: 300,
  /** Buses, lines, units and the like, times steps. Also the values in one file. */
  cells: 30_000_000,
  /** Larger numbers leave no digits for a tolerance of 0.001 MW. */
  magnitude: 1e15,
} as const;

export function refuseAbove(limit: number, count: number, what: string): void {
  if (count <= limit) return;
  throw new InputError(`too many ${what}: the limit is ${limit.toLocaleString('en-US')}`);
}
