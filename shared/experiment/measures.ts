import { cumsum, deviation, max, mean, sum } from 'd3-array';
import type { PaperSummary, Summary } from '../grid/solution.ts';

export type Mode = 'async' | 'sync';

/** Seconds, added up over the regions. */
export interface TimeUse {
  compute: number;
  communication: number;
  idle: number;
}

export interface Run {
  mode: Mode;
  seed: number;
  status: Summary['status'];
  seconds: number;
  cost: number;
  /** The paper's optimality gap: the excess over the central solve's cost, as a fraction of it. It may be negative. */
  gap: number;
  provenGap: number | null;
  asynchrony: number;
  iterations: number;
  regionSeconds: TimeUse;
  /** Where the paper's own algorithm stopped, with its gap there. The figures above include balancing its commitments. */
  paper?: PaperSummary & { gap: number };
}

/** The paper's measures of one mode. */
export interface Measures {
  runs: number;
  meanSeconds: number;
  /** The sample standard deviation; 0 for a single run. */
  deviationSeconds: number;
  meanAsynchrony: number;
  /** In the mean run. */
  regionSeconds: TimeUse;
  /** The same as fractions that add up to 1. */
  shares: TimeUse;
  /** The time taken by the first run, the first two, and so on. */
  cumulativeSeconds: number[];
  meanGap: number;
  worstGap: number;
  /** The same for the paper's own algorithm, as it stopped. */
  paper?: Pick<Measures, 'meanSeconds' | 'deviationSeconds' | 'meanGap'> & {
    converged: number;
    worstMismatchMw: number;
  };
}

export function describeRun(mode: Mode, seed: number, summary: Summary, centralCost: number): Run {
  const { status, seconds, cost, asynchrony, regions, paper } = summary;
  const gapAt = (reached: number) => (reached - centralCost) / (Math.abs(centralCost) || 1);
  return {
    mode,
    seed,
    status,
    seconds,
    cost,
    gap: gapAt(cost),
    provenGap: summary.gap,
    asynchrony,
    iterations: sum(regions, (region) => region.iterations),
    regionSeconds: {
      compute: sum(regions, (region) => region.computeSeconds),
      communication: sum(regions, (region) => region.communicationSeconds),
      idle: sum(regions, (region) => region.idleSeconds),
    },
    ...(paper && { paper: { ...paper, gap: gapAt(paper.cost) } }),
  };
}

/** The measures of one or more runs of one mode. */
export function measure(runs: readonly Run[]): Measures {
  const average = (value: (run: Run) => number) => mean(runs, value) ?? 0;
  const compute = average((run) => run.regionSeconds.compute);
  const communication = average((run) => run.regionSeconds.communication);
  const idle = average((run) => run.regionSeconds.idle);
  const total = compute + communication + idle || 1;
  const stops = runs.flatMap(({ paper }) => paper ?? []);
  return {
    runs: runs.length,
    meanSeconds: average((run) => run.seconds),
    deviationSeconds: deviation(runs, (run) => run.seconds) ?? 0,
    meanAsynchrony: average((run) => run.asynchrony),
    regionSeconds: { compute, communication, idle },
    shares: { compute: compute / total, communication: communication / total, idle: idle / total },
    cumulativeSeconds: [...cumsum(runs, (run) => run.seconds)],
    meanGap: average((run) => run.gap),
    worstGap: max(runs, (run) => run.gap) ?? 0,
    ...(stops.length > 0 && {
      paper: {
        converged: stops.filter(({ converged }) => converged).length,
        meanSeconds: mean(stops, ({ seconds }) => seconds) ?? 0,
        deviationSeconds: deviation(stops, ({ seconds }) => seconds) ?? 0,
        meanGap: mean(stops, ({ gap }) => gap) ?? 0,
        worstMismatchMw: max(stops, ({ mismatchMw }) => mismatchMw) ?? 0,
      },
    }),
  };
}
