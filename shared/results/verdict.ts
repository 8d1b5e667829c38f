/** The checker's verdict on a schedule, whether or not its case has scenarios. */

import type { Case } from '../grid/case.ts';
import type { Steps } from '../grid/scenarios.ts';
import { partOf, scenarioCount, warningsIn } from '../grid/scenarios.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { Solution, Summary } from '../grid/solution.ts';
import { scenarioCases } from '../grid/stack.ts';
import { scheduleIn } from '../resources/schedule-tables.ts';
import { sum } from '../verify/audit.ts';
import type { Verdict } from '../verify/check.ts';
import { checkSchedule } from '../verify/check.ts';
import { checkScenarios } from '../verify/scenarios.ts';
import { gapWarnings } from './gap.ts';
export function verdictOn(grid: Case, schedule: Schedule): Verdict {
  if (!grid.scenarios) return checkSchedule(grid, schedule);
  return checkScenarios(
    grid,
    scenarioCases(grid).map((one, s) => ({ grid: one, schedule: scheduleIn(grid, schedule, s) })),
  );
}

/** What a summary says of each scenario. */
export function scenarioCosts(
  { scenarios }: Steps,
  { stepCosts }: Pick<Verdict, 'stepCosts'>,
): Pick<Summary, 'scenarios'> {
  const costIn = (s: number) => sum(partOf(stepCosts, scenarioCount({ scenarios }), s));
  return scenarios
    ? {
        scenarios: scenarios.map(({ name, weight, probability }, s) => ({
          name,
          weight,
          probability,
          cost: costIn(s),
        })),
      }
    : {};
}

/** Nothing is proven of a scenario by itself. */
export function summaryIn(
  { scenarios = [], comparison, sharedSteps, tieRevenue, ...common }: Summary,
  s: number,
): Summary {
  const ofGap = gapWarnings(common);
  const warnings = warningsIn(scenarios, common.warnings, s).filter((warning) => !ofGap.includes(warning));
  return { ...common, cost: scenarios[s].cost, lowerBound: null, gap: null, warnings };
}

/** Each scenario as an ordinary case with its solution. */
export function solvedScenarios(grid: Case, solution: Solution): { grid: Case; solution: Solution }[] {
  const { scenarios } = grid;
  if (!scenarios) return [{ grid, solution }];
  const { summary, prices, reservePrices, trace, ties } = solution;
  return scenarioCases(grid).map((one, s) => {
    const part = (row: readonly number[]) => partOf(row, scenarios.length, s);
    const own: Solution = {
      schedule: scheduleIn(grid, solution.schedule, s),
      prices: prices.map(part),
      reservePrices: reservePrices?.map(part),
      summary: summaryIn(summary, s),
      trace,
      ties: ties?.map((tie) => ({ ...tie, exportMw: part(tie.exportMw), revenue: part(tie.revenue) })),
    };
    return { grid: one, solution: own };
  });
}
