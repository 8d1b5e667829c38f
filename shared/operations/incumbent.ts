import type { Case } from '../grid/case.ts';
import { skippedContingencies } from '../grid/loading.ts';
import { networksByStep } from '../grid/network.ts';
import { haveSameScenarios, horizonOf, partOf, scenarioCount } from '../grid/scenarios.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { PriceQuality, Solution, Summary } from '../grid/solution.ts';
import { mapSchedule } from '../resources/schedule-tables.ts';
import { gapOf, gapWarnings } from '../results/gap.ts';
import { priceWarnings } from '../results/price-quality.ts';
import { KEPT_WARNING } from '../results/stop-cause.ts';
import { scenarioCosts, verdictOn } from '../results/verdict.ts';
import { rescue } from '../study/rescue.ts';
import type { Verdict } from '../verify/check.ts';
import type { EarlierPlan } from './plan.ts';
import { warmStartFrom } from './warm-start.ts';

/** The plan in force, as a re-plan finds it. */
export interface Incumbent extends EarlierPlan {
  /** The case, the forecasts and the outages are those that it was made for. */
  isUnchanged: boolean;
}

/**
 * What a re-plan found, or else the plan in force if that keeps every rule of the new problem and costs less. So a run
 * that is cut short, or is unlucky, never makes the plan worse.
 */
export function orIncumbent(grid: Case, found: Solution, incumbent: Incumbent): Solution {
  const { solution: last, shiftSteps, isUnchanged } = incumbent;
  if (!haveSameScenarios(grid, last.summary)) return found;
  const count = scenarioCount(grid);
  const goOnWith = (before: number[], after: number[]) =>
    Array.from({ length: count }, (_, s) => {
      const earlier = partOf(before, count, s);
      return partOf(after, count, s).map((value, t) => earlier[t + shiftSteps] ?? value);
    }).flat();
  const [best] = endingsFor(grid, found, incumbent)
    .map((ending) => mapSchedule(ending, (after, pick) => goOnWith(pick(last.schedule), after)))
    .flatMap((schedule) => checkedBelow(grid, schedule, found.summary.cost) ?? [])
    .sort((a, b) => a.verdict.cost - b.verdict.cost);
  if (!best) return found;

  const keptWith = (priceQuality: PriceQuality): Solution => ({
    ...found,
    schedule: best.schedule,
    summary: summaryOf(grid, { ...found.summary, priceQuality }, best.verdict, incumbent),
  });
  // Prices belong to a problem and its commitments, whatever the dispatch.
  const isSameCommitment = best.schedule.on.every((row, g) => row.every((on, t) => on === found.schedule.on[g][t]));
  if (isSameCommitment && found.summary.priceQuality === 'exact') return keptWith('exact');
  if (!isUnchanged) return keptWith('rough');
  const { prices, reservePrices = [] } = last;
  return {
    ...keptWith((isSameProblem(grid, found.summary, incumbent) && last.summary.priceQuality) || 'rough'),
    prices: found.prices.map((after, bus) => goOnWith(prices[bus], after)),
    reservePrices: found.reservePrices?.map((after, reserve) => goOnWith(reservePrices[reserve] ?? [], after)),
    rowPrices: warmStartFrom(last, grid, shiftSteps).rowPrices,
  };
}

/** Schedules for the steps past the incumbent's end. A hurried run's may fit it so badly that going on pro rata is better. */
function endingsFor(grid: Case, found: Solution, { solution, shiftSteps }: Incumbent): Schedule[] {
  const reachesEnd = solution.schedule.shedMw[0].length / scenarioCount(grid) - shiftSteps >= horizonOf(grid);
  if (reachesEnd || found.summary.status === 'converged') return [found.schedule];
  const rough = { schedule: warmStartFrom(solution, grid, shiftSteps).schedule, prices: [], reservePrices: [] };
  const proRata = rescue(grid, networksByStep(grid), rough);
  return [found.schedule, ...(proRata ? [proRata.schedule] : [])];
}

/** Contingencies take most of a check's time and can only add to a cost, so the intact grid is judged first. */
function checkedBelow(grid: Case, schedule: Schedule, costToBeat: number) {
  const ifBetter = (judged: Case) => {
    const verdict = verdictOn(judged, schedule);
    return verdict.valid && verdict.cost < costToBeat - 0.01 ? { schedule, verdict } : undefined;
  };
  return grid.contingencies.length === 0 || ifBetter({ ...grid, contingencies: [] }) ? ifBetter(grid) : undefined;
}

function summaryOf(grid: Case, found: Summary, verdict: Verdict, incumbent: Incumbent) {
  const { cost } = verdict;
  const bounds = [
    found.lowerBound,
    ...(isSameProblem(grid, found, incumbent) ? [incumbent.solution.summary.lowerBound] : []),
  ];
  const proven = bounds.filter((bound) => bound !== null);
  const lowerBound = proven.length > 0 ? Math.min(Math.max(...proven), cost) : null;
  const summary = { ...found, cost, ...scenarioCosts(grid, verdict), lowerBound, gap: gapOf(cost, lowerBound) };
  const warnings = [
    ...grid.warnings,
    ...skippedContingencies(grid, networksByStep(grid)),
    ...(found.status === 'converged' ? [] : [KEPT_WARNING]),
    ...verdict.warnings,
    ...priceWarnings(summary),
    ...gapWarnings(summary),
  ];
  return { ...summary, warnings };
}

/** Only then is the incumbent's lower bound one for this run too. */
function isSameProblem(grid: Case, found: Summary, { solution, shiftSteps, isUnchanged }: Incumbent): boolean {
  const rulesOf = ({ settings, softenedReserves, softenedLimits = [], easedStores = [] }: Summary) =>
    JSON.stringify([settings.contingencies, softenedReserves, softenedLimits, easedStores]);
  const isSameHorizon = shiftSteps === 0 && solution.schedule.shedMw[0].length === grid.steps;
  return isUnchanged && isSameHorizon && rulesOf(solution.summary) === rulesOf(found);
}
