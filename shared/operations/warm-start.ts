import { group, maxIndex } from 'd3-array';
import type { Case } from '../grid/case.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { RowPrices, Solution, Summary, WarmStart } from '../grid/solution.ts';
import { mapSchedule } from '../resources/schedule-tables.ts';

type Source = Pick<Solution, 'schedule' | 'rowPrices'> & { prices?: Table; summary?: Pick<Summary, 'scenarios'> };

/**
 * A solution for the same elements as a guess for `grid`, whose first step is the solution's step `shiftSteps`.
 * Past the solution's end its last step stands in, and its likeliest scenario for one that it lacks. What is out of service in `grid` is left out.
 */
export function warmStartFrom(solution: Source, grid: Case, shiftSteps = 0): WarmStart {
  const { scenarios = [] } = solution.summary ?? grid;
  const lastStep = solution.schedule.shedMw[0].length - 1;
  const steps = (lastStep + 1) / Math.max(scenarios.length, 1);
  const likeliest = Math.max(
    maxIndex(scenarios, ({ weight }) => weight),
    0,
  );
  const sources = (grid.scenarios ?? [{ name: undefined }]).flatMap(({ name }) => {
    const own = scenarios.findIndex((one) => one.name === name);
    const first = steps * (own < 0 ? likeliest : own);
    return Array.from({ length: horizonOf(grid) }, (_, step) => first + Math.min(step + shiftSteps, steps - 1));
  });
  const shifted = (values: readonly number[]) => sources.map((step) => values[step]);
  const schedule = mapSchedule(solution.schedule, shifted);
  grid.thermal.forEach(({ tripped }, unit) => {
    for (const values of [schedule.on[unit], schedule.thermalMw[unit], ...schedule.reserveMw[unit]]) {
      for (let step = 0; step < grid.steps; step++) if (tripped?.[step]) values[step] = 0;
    }
  });
  const { energy, reserves, lines } = solution.rowPrices ?? fromBusPrices(solution.prices ?? [], lastStep + 1);
  const linesByStep = group(lines, ({ step }) => step);
  const lineByName = new Map(grid.lines.map((line) => [line.name, line]));
  const listed = new Set(grid.contingencies.map(({ line }) => grid.lines[line].name));
  const inService = (name: string, step: number) => lineByName.has(name) && !lineByName.get(name)?.tripped?.[step];
  const rowPrices: RowPrices = {
    energy: shifted(energy),
    reserves: reserves.map(({ name, price }) => ({ name, price: shifted(price) })),
    lines: sources
      .flatMap((source, step) => linesByStep.get(source)?.map((row) => ({ ...row, step })) ?? [])
      .filter(({ line, step }) => inService(line, step))
      .filter(({ lost, step }) => lost === undefined || (listed.has(lost) && inService(lost, step))),
  };
  return { schedule, rowPrices };
}

/** For a result that records no row prices: the mean bus price stands in for the price of energy. */
function fromBusPrices(prices: Table, steps: number): RowPrices {
  const mean = (step: number) => prices.reduce((sum, price) => sum + price[step] / prices.length, 0);
  return { energy: Array.from({ length: steps }, (_, step) => mean(step)), reserves: [], lines: [] };
}
