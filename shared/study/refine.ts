import { sizeOfCase } from '../admm/size.ts';
import { TUNING } from '../admm/tuning.ts';
import { searchGapOf } from '../coordinator/search-gap.ts';
import { recordOf, type Search } from '../coordinator/searches/search.ts';
import { NoScheduleError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Progress, Solution, StopCause } from '../grid/solution.ts';
import { statusOf } from '../protocol/agreed.ts';
import { gapOf, gapWarnings } from '../results/gap.ts';
import type { Problem } from './problem.ts';

/*
 * Where the user gave no regions, they may be drawn anew. The right change to a good schedule usually takes units of
 * two regions at once, and those units are among the few on which the schedule and the relaxation disagree. So a
 * further run has them in one region, with every other status held. Where the gap stays very wide, a unit that both
 * leave off may be the right one, so a last run holds nothing.
 */

/** A status that the relaxation has nearer than this is agreed on. */
const AGREED = 0.02;

function needsRefinement(
  { settings }: Problem,
  { summary, relaxedOn, rowPrices }: Solution,
  freesAll: boolean,
): boolean {
  if (summary.stoppedBy !== 'no-gain' || !rowPrices || summary.seconds >= settings.timeLimitSeconds) return false;
  return freesAll ? (summary.gap ?? 0) > TUNING.misleadingGap : relaxedOn !== undefined;
}

/** The run that follows one that gave this solution. */
function refinementOf(problem: Problem, solution: Solution, freesAll: boolean): Problem {
  const { summary, schedule, relaxedOn, rowPrices } = solution;
  const leftSeconds = problem.settings.timeLimitSeconds - summary.seconds;
  const steps = horizonOf(problem.grid);
  const isInDoubt = (g: number, step: number) =>
    freesAll ||
    !relaxedOn ||
    schedule.on[g]
      .slice(0, steps)
      .some((on, t) => Math.abs(t - step) <= TUNING.refiningMargin && Math.abs(on - relaxedOn[g][t]) > AGREED);
  const grid: Case = {
    ...problem.grid,
    thermal: problem.grid.thermal.map((unit, g) => ({
      ...unit,
      fixedStatus: unit.fixedStatus.map((fixed, t) => (isInDoubt(g, t % steps) ? fixed : schedule.on[g][t] === 1)),
    })),
  };
  const allowedSeconds = Math.max(TUNING.refiningTime * summary.seconds, TUNING.leastRefiningSeconds);
  return {
    grid,
    partition: [{ name: 'refinement', buses: [...grid.buses.keys()] }],
    settings: { ...problem.settings, timeLimitSeconds: Math.min(allowedSeconds, leftSeconds) },
    amendments: problem.amendments,
    warmStart: rowPrices && { schedule, rowPrices },
  };
}

/** The two runs as one. The second's bound is a bound on the case only if it held no status. */
function refined(
  problem: Problem,
  first: Solution,
  second: Solution | undefined,
  seconds: number,
  freesAll: boolean,
): Solution {
  const best = second && second.summary.cost <= first.summary.cost ? second : first;
  const { cost } = best.summary;
  const bounds = [first, ...(freesAll && second ? [second] : [])].flatMap(({ summary }) => summary.lowerBound ?? []);
  const lowerBound = bounds.length > 0 ? Math.min(Math.max(...bounds), cost) : null;
  const gap = gapOf(cost, lowerBound);
  const total = first.summary.seconds + seconds;
  const ranOut = second?.summary.stoppedBy !== 'gap' && total > 0.9 * problem.settings.timeLimitSeconds;
  const unproven: StopCause = second?.summary.stoppedBy === 'interrupt' ? 'interrupt' : ranOut ? 'time' : 'no-gain';
  const stoppedBy: StopCause =
    gap !== null && gap <= searchGapOf(problem.settings, !!problem.warmStart) ? 'gap' : unproven;
  const summary = { ...first.summary, cost, lowerBound, gap, stoppedBy, status: statusOf(stoppedBy), seconds: total };
  const outdated = gapWarnings(best.summary);
  const warnings = [...best.summary.warnings.filter((warning) => !outdated.includes(warning)), ...gapWarnings(summary)];
  const last = { seconds: total, phase: 'settle', residualMw: 0, cost, bound: summary.lowerBound } as const;
  return {
    ...best,
    summary: { ...summary, scenarios: best.summary.scenarios, priceQuality: best.summary.priceQuality, warnings },
    trace: first.trace && { ...first.trace, convergence: [...first.trace.convergence, last] },
  };
}

/** A refinement's progress, as that of the whole. */
export const progressAfter = ({ summary }: Solution, progress: Progress): Progress => ({
  ...progress,
  seconds: summary.seconds + progress.seconds,
  cost: Math.min(summary.cost, progress.cost ?? Infinity),
  lowerBound: summary.lowerBound,
  regions: summary.regions.map(({ name, iterations }) => ({ name, iterations })),
});

/** `run` is one run of the engine. */
interface Study {
  problem: Problem;
  solution: Solution;
  run(problem: Problem, first?: Solution): Promise<Solution>;
  now(): number;
}

/** It acts between runs, and not within one as the coordinator's searches do. */
const refinement: Search<{ freesAll: boolean }, Study> = {
  name: 'refinement',
  isDue: ({ problem, solution }, { freesAll }) => needsRefinement(problem, solution, freesAll),
  async call(study, { freesAll }) {
    const { problem, solution, run, now } = study;
    const startedMs = now();
    const second = await run(refinementOf(problem, solution, freesAll), solution).catch((error) => {
      if (error instanceof NoScheduleError) return undefined;
      throw error;
    });
    study.solution = refined(problem, solution, second, (now() - startedMs) / 1000, freesAll);
    const record = recordOf(study.solution.trace?.searches ?? [], 'refinement');
    record.calls++;
    record.solves += second?.summary.regions[0].iterations ?? 0;
    record.gain += solution.summary.cost - study.solution.summary.cost;
  },
};

/** Solves, and refines where that may help. */
export async function solveAndRefine(problem: Problem, run: Study['run'], now: Study['now']): Promise<Solution> {
  const { grid, partition, settings, withoutSearches } = problem;
  const isOurs = partition[0].automatic && settings.mode !== 'central' && settings.method !== 'paper';
  if (!isOurs || !sizeOfCase(grid).fitsRefinement || withoutSearches?.includes(refinement.name)) return run(problem);
  const study = { problem, run, now, solution: await run({ ...problem, refinable: true }) };
  for (const freesAll of [false, true]) {
    if (!refinement.isDue(study, { freesAll })) break;
    await refinement.call(study, { freesAll });
  }
  return study.solution;
}
