import { InputError } from '../../errors.ts';
import { type InputFile, linesOf, textOf } from '../input-file.ts';
import { locate, quote } from '../messages.ts';
import type { Reader } from '../values.ts';
import { findHeader, type Header, headerOf, type IsKnown, unitsInRow } from './headers.ts';
import { converted, measureOf, splitUnit, type Worth } from './measures.ts';
import { numberParser } from './numbers.ts';
import { type CsvRow, parseRows } from './rows.ts';

/** What pandas and R call the column of row labels that they write first. */
const INDEX_KEY = /^(|unnamed\d+|index|level0|rownames?)$/;

/**
 * A table as people save it: any separator or decimal mark, a title above the header, units in the header, under it
 * or beside a number, empty rows and columns.
 */
export class CsvTable {
  readonly headers: Header[];
  readonly rows: CsvRow[];
  /** The leading columns that have no name of their own, and label the rows. */
  readonly indexColumns: number[];
  private readonly toNumber: (cell: string, mark?: '.') => number;

  /** `example` is shown when no header is found. */
  constructor(file: InputFile, isKnown: IsKnown, example: string) {
    const lines = linesOf(textOf(file));
    const { index, separator } = findHeader(lines, isKnown, example);
    // In a table of one column, a comma can only be part of a number.
    const [header, ...below] = parseRows(lines, index, separator ?? ';');
    const units = below[0] && unitsInRow(below[0].cells);
    this.rows = below.slice(units ? 1 : 0);
    if (this.rows.length === 0) throw new InputError('there are no rows below the header');
    this.headers = header.cells.map((text, column) => withUnit(headerOf(text, isKnown), units?.[column]));
    const firstNamed = this.headers.findIndex(({ key, unit }) => !INDEX_KEY.test(key) || unit);
    this.indexColumns = [...this.headers.keys()].slice(0, Math.max(0, firstNamed));
    this.toNumber = numberParser(
      this.rows.flatMap(({ cells }) => cells.map((cell) => splitUnit(cell).digits)),
      separator,
    );
    for (const { line, cells } of this.rows) {
      const stray = cells.find((cell, column) => cell && column >= firstNamed && !this.headers[column]?.text);
      if (stray) throw new InputError(`line ${line}: ${quote(stray)} is in a column that has no header`);
    }
  }

  cellsOf(column: number): string[] {
    return this.rows.map(({ cells }) => cells[column] ?? '');
  }

  /** Reads a cell's text, which is undefined when the cell is empty. */
  text<T>({ line, cells }: CsvRow, column: number, read: (cell: string | undefined) => T): T {
    try {
      return read(cells[column] || undefined);
    } catch (error) {
      const { text } = this.headers[column];
      throw locate(error, `line ${line}, column ${text ? quote(text) : column + 1}`);
    }
  }

  /** Reads a number, converted from the unit beside it, or else from its column's. */
  number<T>(row: CsvRow, column: number, read: Reader<T>, worth: Worth = { plain: 1 }): T {
    return this.text(row, column, (cell) => {
      if (cell === undefined) return read(undefined);
      const { digits, unit } = splitUnit(cell);
      // Where dollars and pounds are written before the number, a comma marks thousands.
      const value = this.toNumber(digits, /^[-+]?[$£]/.test(cell) ? '.' : undefined);
      return read(converted(value, unit ?? this.headers[column].unit, worth));
    });
  }
}

function withUnit(header: Header, unit: string | undefined): Header {
  if (unit === undefined || header.unit === undefined) return { ...header, unit: header.unit ?? unit };
  if (JSON.stringify(measureOf(unit)) === JSON.stringify(measureOf(header.unit))) return header;
  throw new InputError(`column ${quote(header.text)} has the unit ${quote(unit)} in the row below it`);
}
