import { stringify } from 'csv-stringify/sync';
import type { Cell } from '../resources/tables.ts';

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Numbers stay numbers. */
const asText = (cell: string) => (/^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(cell) ? `'${cell}` : cell);

/** Each name is quoted only once: a large grid has a million rows. */
export function cellWriter() {
  const quoted = new Map<string, string>();
  return (cell: Cell) => {
    if (typeof cell === 'number') return Math.round(cell * 1e6) / 1e6;
    // Where the list separator is a semicolon or a tab, an unquoted one would start a new cell.
    if (!quoted.has(cell)) quoted.set(cell, stringify([[asText(cell)]], { eof: false, quoted_match: /[;\t\r]/ }));
    return quoted.get(cell);
  };
}

export function csv(lines: string[]): string {
  const text = `${lines.join('\n')}\n`;
  // Excel takes a file for UTF-8 only if it starts with a byte-order mark, which plain ASCII can do without.
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}

export function csvOf(header: string, rows: readonly (readonly Cell[])[]): string {
  const format = cellWriter();
  return csv([header, ...rows.map((row) => row.map(format).join())]);
}

/** For a table that is read back: every number keeps its digits, and every row has the header's length. */
export function exactCsv(rows: readonly (readonly unknown[])[]): string {
  const format = cellWriter();
  const cell = (value: unknown) => (typeof value === 'string' ? format(value) : String(value ?? ''));
  return csv(rows.map((row) => rows[0].map((_, at) => cell(row[at])).join()));
}
