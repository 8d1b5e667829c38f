import type { Case } from '../grid/case.ts';
import type { Table } from '../grid/schedule.ts';
import type { Solution } from '../grid/solution.ts';
import type { Cell } from '../resources/tables.ts';
import { sum } from '../verify/audit.ts';
import { checkSchedule } from '../verify/check.ts';
import { cellWriter, csv, csvOf } from './csv.ts';
import { statementTables } from './statement-tables.ts';
import { SCENARIO_TABLE, TABLES } from './table-names.ts';
import { solvedScenarios } from './verdict.ts';

/** A result as tidy CSV tables, by file name: one row for each element and step, and with scenarios for each of those. Steps count from 1. */
export function resultTables(whole: Case, solved: Solution): Map<string, string> {
  const files = new Map<string, string[]>();
  const outlook: Cell[][] = [];
  for (const [s, { grid, solution }] of solvedScenarios(whole, solved).entries()) {
    const outcome = { ...solution, grid, derived: checkSchedule(grid, solution.schedule) };
    const scenario = whole.scenarios?.slice(s, s + 1) ?? [];
    const rowsOf = rowWriter(
      grid.steps,
      scenario.map(({ name }) => name),
    );
    for (const { table, elementsIn } of TABLES) {
      const elements = elementsIn(outcome);
      if (table.rare && elements.length === 0) continue;
      // A table is handed on without the result's warnings, so rough prices say so in every row.
      const mark = solution.summary.priceQuality === 'rough' && table.header.includes('price_per') ? ['rough'] : [];
      const header = [...scenario.map(() => 'scenario'), table.header, ...mark.map(() => 'price_quality')].join();
      const rows = rowsOf(elements, (element, index, t) => table.cells(element, index, t, outcome).concat(mark));
      files.set(table.file, (files.get(table.file) ?? [header]).concat(rows));
    }
    const mwh = (table: Table) => (sum(table.map(sum)) * grid.stepMinutes) / 60;
    const figures = [outcome.derived.cost, mwh(solution.schedule.shedMw), mwh(solution.schedule.surplusMw)];
    outlook.push(...scenario.map(({ name, weight, probability }) => [name, weight, probability, ...figures]));
  }
  const tables = new Map([...files].map(([file, lines]) => [file, csv(lines)]));
  if (whole.scenarios)
    tables.set(SCENARIO_TABLE, csvOf('scenario,weight,probability,cost,shed_mwh,surplus_mwh', outlook));
  return new Map([...tables, ...statementTables(solved.statements ?? [])]);
}

/** One row for each iteration of each region, counted from 1. */
export function traceTable({ summary, trace }: Solution): string {
  const rows = summary.regions.flatMap(({ name }, region) =>
    (trace?.iterations?.[region] ?? []).map((record, at) => [name, at + 1, ...record]),
  );
  return csvOf('region,iteration,stage,seconds,primal_residual_mw,dual_residual_mw,objective', rows);
}

/** Writes an element's rows as text, each after the `leading` cells. */
function rowWriter(steps: number, leading: string[]) {
  const format = cellWriter();
  return <T extends { name: string }>(
    elements: readonly T[],
    cells: (element: T, index: number, t: number) => Cell[],
  ) =>
    elements.map((element, index) => {
      const row = (t: number) => [...leading, element.name, t + 1, ...cells(element, index, t)].map(format).join();
      return Array.from({ length: steps }, (_, t) => row(t)).join('\n');
    });
}
