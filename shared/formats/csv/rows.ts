import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../errors.ts';
import { type InputFile, linesOf, textOf } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote } from '../messages.ts';

export const SEPARATORS = [',', ';', '\t', '|'];
/** A header is looked for in this many lines, below any title. */
export const HEADER_LINES = 50;

export interface CsvRow {
  line: number;
  cells: string[];
  /** In a workbook: the sheet's name, and by column the cells that are stored as numbers. */
  sheet?: string;
  numbers?: (number | undefined)[];
}

/** `A` for 0, and `AA` for 26. */
export const columnLetters = (column: number): string =>
  (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/** A row, or one of its cells, as a message names it. */
export function placeOf({ line, sheet }: CsvRow, column?: number): string {
  if (sheet === undefined) return column === undefined ? `line ${line}` : `line ${line}, column ${column + 1}`;
  return `sheet ${quote(sheet)}, ${column === undefined ? `row ${line}` : `cell ${columnLetters(column)}${line}`}`;
}

/** All the rows of a file, parted by the separator that its first lines have most of. */
export function csvGrid(file: InputFile): { rows: CsvRow[]; separator: string } {
  const lines = linesOf(textOf(file));
  const top = lines.slice(0, HEADER_LINES).map((line) => line.replace(/"[^"]*"/g, ''));
  const count = (separator: string) => top.reduce((total, line) => total + line.split(separator).length, 0);
  // With decimal commas, a row has a separator for each number, and a comma for some.
  const separator = SEPARATORS.reduce((best, next) =>
    count(next) - top.length > (count(best) - top.length) / (best === ',' ? 2 : 1) ? next : best,
  );
  return { rows: parseRows(lines, 0, separator), separator };
}

/** The rows that hold something, from line `first` (counted from 0) on. */
export function parseRows(lines: string[], first: number, delimiter: string): CsvRow[] {
  const rows: CsvRow[] = [];
  let cellCount = 0;
  try {
    parse(lines.slice(first).join('\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      trim: delimiter !== '\t',
      on_record: (record: string[], { lines: line }) => {
        cellCount += record.length;
        refuseAbove(LIMITS.cells, cellCount, 'cells');
        const cells = record.map((cell) => cell.trim());
        if (cells.some(Boolean)) rows.push({ line: first + line, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`from line ${(rows.at(-1)?.line ?? first) + 1} on, a quote is misplaced, or never closed`);
  }
  if (rows.length === 0) throw new InputError(`line ${first + 1}: the header cannot be read`);
  return rows;
}
