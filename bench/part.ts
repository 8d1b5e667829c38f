import { max, median, range } from 'd3-array';
import { figure, percent } from '../shared/report/format.ts';
import type { Judge } from './judge.ts';
import type { Processes, Solved } from './processes.ts';

export interface Context {
  processes: Processes;
  /** Those of another build, to compare with. */
  other?: Processes;
  judge: Judge;
  /** Whether to run the replay that gives the simulated path. */
  path: boolean;
  /** How many times to run the product on a case, or each mode in the experiment. */
  runs?: number;
}

/** One table of the benchmark, with a row for each item. */
export interface Part {
  title: string;
  headings: string[];
  items(): string[];
  /** Throws if a run fails or its schedule is not valid. */
  measure(item: string, context: Context): Promise<string[]>;
}

export const NOT_MEASURED = '-';

export const asPercent = (fraction: number) => percent(fraction);
export const asRatio = (ratio: number) => `${figure(ratio, ratio < 0.1 ? 3 : 2)}x`;
export const asGb = (gb: number) => `${figure(gb, 2)} GB`;

export const shown = (value: number | null | undefined, show: (value: number) => string): string =>
  value === undefined || value === null || Number.isNaN(value) ? NOT_MEASURED : show(value);

/** Over several runs, the time is the median and every other figure the worst. */
export function overRuns(runs: readonly Solved[], bestCost = Number.NaN) {
  return {
    above: max(runs, ({ result }) => (result.Summary.cost - bestCost) / Math.abs(bestCost)),
    gap: max(runs, ({ result }) => result.Summary.gap),
    seconds: median(runs, ({ seconds }) => seconds) ?? Number.NaN,
    peakGb: max(runs, ({ peakGb }) => peakGb),
  };
}

export function seedsIn(row: string): number[] {
  const [first, last = first] = row.split('-').map(Number);
  if (!(first <= last)) throw new Error('give a seed, or a range such as 0-19');
  return range(first, last + 1);
}
