import { InputError } from '../../errors.ts';
import { openArchive } from '../archive.ts';
import { sheetsInWorkbook } from '../book/xlsx-read.ts';
import { type InputFile, isZip, linesOf, textOf } from '../input-file.ts';
import { listNames, locate, quote, within } from '../messages.ts';
import type { Reader } from '../values.ts';
import { findHeader, type Header, headerOf, type IsKnown, unitsInRow } from './headers.ts';
import { converted, measureOf, splitUnit, type Worth } from './measures.ts';
import { numberParser } from './numbers.ts';
import { type CsvRow, HEADER_LINES, parseRows, placeOf } from './rows.ts';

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
    const {
      rows: [header, ...below],
      separator,
    } = isZip(file.bytes) ? rowsInWorkbook(file, isKnown, example) : rowsInText(file, isKnown, example);
    const units = below[0] && unitsInRow(below[0].cells);
    this.rows = below.slice(units ? 1 : 0);
    if (this.rows.length === 0) throw new InputError('there are no rows below the header');
    this.headers = header.cells.map((text, column) => withUnit(headerOf(text, isKnown), units?.[column]));
    const firstNamed = this.headers.findIndex(({ key, unit }) => !INDEX_KEY.test(key) || unit);
    this.indexColumns = [...this.headers.keys()].slice(0, Math.max(0, firstNamed));
    this.toNumber = numberParser(
      this.rows.flatMap(({ cells, numbers }) =>
        cells.filter((_, at) => numbers?.[at] === undefined).map((cell) => splitUnit(cell).digits),
      ),
      separator,
    );
    for (const row of this.rows) {
      const stray = row.cells.find((cell, column) => cell && column >= firstNamed && !this.headers[column]?.text);
      if (stray) throw new InputError(`${placeOf(row)}: ${quote(stray)} is in a column that has no header`);
    }
  }

  cellsOf(column: number): string[] {
    return this.rows.map(({ cells }) => cells[column] ?? '');
  }

  /** Reads a cell's text, which is undefined when the cell is empty. */
  text<T>(row: CsvRow, column: number, read: (cell: string | undefined) => T): T {
    try {
      return read(row.cells[column] || undefined);
    } catch (error) {
      const { text } = this.headers[column];
      throw locate(
        error,
        text && row.sheet === undefined ? `line ${row.line}, column ${quote(text)}` : placeOf(row, column),
      );
    }
  }

  /** Reads a number, converted from the unit beside it, or else from its column's. */
  number<T>(row: CsvRow, column: number, read: Reader<T>, worth: Worth = { plain: 1 }): T {
    return this.text(row, column, (cell) => {
      if (cell === undefined) return read(undefined);
      const { digits, unit } = splitUnit(cell);
      // Where dollars and pounds are written before the number, a comma marks thousands.
      const value = row.numbers?.[column] ?? this.toNumber(digits, /^[-+]?[$£]/.test(cell) ? '.' : undefined);
      return read(converted(value, unit ?? this.headers[column].unit, worth));
    });
  }
}

function rowsInText(file: InputFile, isKnown: IsKnown, example: string) {
  const lines = linesOf(textOf(file));
  const header = findHeader(lines, isKnown);
  if (!header) throw new InputError(`no header was found; it should look like "${example}"`);
  const { index, separator } = header;
  // In a table of one column, a comma can only be part of a number.
  return { rows: parseRows(lines, index, separator ?? ';'), separator };
}

/** From the header on, in the one sheet that has such a header. */
function rowsInWorkbook(file: InputFile, isKnown: IsKnown, example: string) {
  const faults: unknown[] = [];
  const tables = sheetsInWorkbook(openArchive(file.bytes)).flatMap(({ name, rows }) => {
    const lines = rows
      .slice(0, HEADER_LINES)
      .map(({ cells }) => cells.map((cell) => cell.replace(/[\t,;|]/g, ' ')).join('\t'));
    try {
      const index = within(`sheet ${quote(name)}`, () => findHeader(lines, isKnown))?.index;
      if (index === undefined) return [];
      const known = rows[index].cells.filter((cell) => isKnown(headerOf(cell, isKnown).key)).length;
      return [{ name, known, rows: rows.slice(index) }];
    } catch (error) {
      faults.push(error);
      return [];
    }
  });
  const best = tables.filter(({ known }) => tables.every((other) => other.known <= known));
  if (best.length === 0) throw faults[0] ?? new InputError(`no sheet has a header like "${example}"`);
  if (best.length > 1)
    throw new InputError(`the sheets ${listNames(best.map(({ name }) => name))} each have such a table; keep one`);
  return { rows: best[0].rows, separator: undefined };
}

function withUnit(header: Header, unit: string | undefined): Header {
  if (unit === undefined || header.unit === undefined) return { ...header, unit: header.unit ?? unit };
  if (JSON.stringify(measureOf(unit)) === JSON.stringify(measureOf(header.unit))) return header;
  throw new InputError(`column ${quote(header.text)} has the unit ${quote(unit)} in the row below it`);
}
