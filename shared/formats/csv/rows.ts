import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../errors.ts';
import { LIMITS, refuseAbove } from '../limits.ts';

export const SEPARATORS = [',', ';', '\t', '|'];
/** A header is looked for in this many lines, below any title. */
export const HEADER_LINES = 50;

export interface CsvRow {
  line: number;
  cells: string[];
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
