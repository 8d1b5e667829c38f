import type { Case } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import type { RowPrices, Solution, WarmStart } from '../grid/solution.ts';
import { scheduleOf } from '../resources/schedule-tables.ts';

type Source = Pick<Solution, 'schedule' | 'rowPrices'> & { prices?: Table };

/** Applies `change` to the list of every element in a schedule. `pick` finds that element's list in another. */
export function mapSchedule(
  schedule: Schedule,
  change: (values: number[], pick: (other: Schedule) => number[]) => number[],
): Schedule {
  const reserveMw = schedule.reserveMw.map((held, unit) =>
    held.map((values, at) => change(values, (other) => other.reserveMw[unit][at])),
  );
  return scheduleOf(reserveMw, (field) =>
    schedule[field].map((values, at) => change(values, (other) => other[field][at])),
  );
}

/**
 * A solution for the same elements as a guess for `grid`, whose first step is the solution's step `shiftSteps`.
 * Past the solution's end its last step stands in. What is out of service in `grid` is left out.
 */
export function warmStartFrom(solution: Source, grid: Case, shiftSteps = 0): WarmStart {
  const lastStep = solution.schedule.shedMw[0].length - 1;
  const sources = Array.from({ length: grid.steps }, (_, step) => Math.min(step + shiftSteps, lastStep));
  const shifted = (values: readonly number[]) => sources.map((step) => values[step]);
  const schedule = mapSchedule(solution.schedule, shifted);
  grid.thermal.forEach(({ tripped }, unit) => {
    for (const values of [schedule.on[unit], schedule.thermalMw[unit], ...schedule.reserveMw[unit]]) {
      for (let step = 0; step < grid.steps; step++) if (tripped?.[step]) values[step] = 0;
    }
  });
  const { energy, reserves, lines } = solution.rowPrices ?? fromBusPrices(solution.prices ?? [], lastStep + 1);
  const lineByName = new Map(grid.lines.map((line) => [line.name, line]));
  const listed = new Set(grid.contingencies.map(({ line }) => grid.lines[line].name));
  const inService = (name: string, step: number) => lineByName.has(name) && !lineByName.get(name)?.tripped?.[step];
  const rowPrices: RowPrices = {
    energy: shifted(energy),
    reserves: reserves.map(({ name, price }) => ({ name, price: shifted(price) })),
    lines: sources
      .flatMap((source, step) => lines.filter((row) => row.step === source).map((row) => ({ ...row, step })))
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
