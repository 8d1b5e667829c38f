import { mean } from '../common.ts';
import type { EnergyLimit } from './limit.ts';

/** The steps `[from, until)` of one period, and the range of what may be used in them. */
export interface Period {
  from: number;
  until: number;
  least: number;
  most: number;
}

/** A period that the case's end cuts short gets what is left of its limits pro rata. */
export function periodsOf({ minimum, maximum, periodSteps, elapsedSteps, used }: EnergyLimit): Period[] {
  const periods: Period[] = [];
  for (let from = 0, end = periodSteps - elapsedSteps; from < minimum.length; from = end, end += periodSteps) {
    const until = Math.min(end, minimum.length);
    const [least, most] = [minimum, maximum].map(
      (limit) => ((mean(limit.slice(from, until)) - (from === 0 ? used : 0)) * (until - from)) / (end - from),
    );
    periods.push({ from, until, least, most });
  }
  return periods;
}

/** What is taken to be used in so many steps of which nothing is known: an even part of the limits that it has. */
export function assumedUse({ minimum, maximum, periodSteps }: EnergyLimit, steps: number): number {
  const limits = [minimum[0], maximum[0]].filter(Number.isFinite);
  return limits.length > 0 ? (mean(limits) * steps) / periodSteps : 0;
}
