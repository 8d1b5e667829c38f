import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import type { Cell } from '../resources/tables.ts';
import { checkSchedule } from '../verify/check.ts';
import { cellWriter, csv, csvOf } from './csv.ts';
import { statementTables } from './statement-tables.ts';
import { TABLES } from './table-names.ts';

/** A result as tidy CSV tables, by file name: one row for each element and step. Steps count from 1. */
export function resultTables(grid: Case, solution: Solution): Map<string, string> {
  const outcome = { ...solution, grid, derived: checkSchedule(grid, solution.schedule) };
  const rowsOf = rowWriter(grid.steps);
  const files = new Map<string, string[]>();
  for (const { table, elementsIn } of TABLES) {
    const elements = elementsIn(outcome);
    if (table.rare && elements.length === 0) continue;
    // A table is handed on without the result's warnings, so rough prices say so in every row.
    const mark = solution.summary.priceQuality === 'rough' && table.header.includes('price_per') ? ['rough'] : [];
    const header = [table.header, ...mark.map(() => 'price_quality')].join();
    const rows = rowsOf(elements, (element, index, t) => table.cells(element, index, t, outcome).concat(mark));
    files.set(table.file, (files.get(table.file) ?? [header]).concat(rows));
  }
  const tables = [...files].map(([file, lines]) => [file, csv(lines)] as const);
  return new Map([...tables, ...statementTables(solution.statements ?? [])]);
}

/** One row for each iteration of each region, counted from 1. */
export function traceTable({ summary, trace }: Solution): string {
  const rows = summary.regions.flatMap(({ name }, region) =>
    (trace?.iterations?.[region] ?? []).map((record, at) => [name, at + 1, ...record]),
  );
  return csvOf('region,iteration,stage,seconds,primal_residual_mw,dual_residual_mw,objective', rows);
}

/** Writes an element's rows as text. */
function rowWriter(steps: number) {
  const format = cellWriter();
  return <T extends { name: string }>(
    elements: readonly T[],
    cells: (element: T, index: number, t: number) => Cell[],
  ) =>
    elements.map((element, index) => {
      const row = (t: number) => [element.name, t + 1, ...cells(element, index, t)].map(format).join();
      return Array.from({ length: steps }, (_, t) => row(t)).join('\n');
    });
}
