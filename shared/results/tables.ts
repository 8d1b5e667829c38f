import { stringify } from 'csv-stringify/sync';
import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import type { Cell } from '../resources/tables.ts';
import { checkSchedule } from '../verify/check.ts';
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
  return new Map([...files].map(([file, lines]) => [file, csv(lines)]));
}

/** One row for each iteration of each region, counted from 1. */
export function traceTable({ summary, trace }: Solution): string {
  const format = cellWriter();
  const rows = summary.regions.flatMap(({ name }, region) =>
    (trace?.iterations?.[region] ?? []).map((record, at) => [name, at + 1, ...record].map(format).join()),
  );
  return csv(['region,iteration,stage,seconds,primal_residual_mw,dual_residual_mw,objective', ...rows]);
}

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Numbers stay numbers. */
const asText = (cell: string) => (/^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) ? `'${cell}` : cell);

/** Each name is quoted only once: a large grid has a million rows. */
function cellWriter() {
  const quoted = new Map<string, string>();
  return (cell: Cell) => {
    if (typeof cell === 'number') return Math.round(cell * 1e6) / 1e6;
    // Where the list separator is a semicolon or a tab, an unquoted one would start a new cell.
    if (!quoted.has(cell)) quoted.set(cell, stringify([[asText(cell)]], { eof: false, quoted_match: /[;\t\r]/ }));
    return quoted.get(cell);
  };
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

function csv(lines: string[]): string {
  const text = `${lines.join('\n')}\n`;
  // Excel takes a file for UTF-8 only if it starts with a byte-order mark, which plain ASCII can do without.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
