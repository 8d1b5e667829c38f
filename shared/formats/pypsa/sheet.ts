import { InputError } from '../../errors.ts';
import { numberParser } from '../csv/numbers.ts';
import { type CsvRow, HEADER_LINES, parseRows, SEPARATORS } from '../csv/rows.ts';
import { type InputFile, linesOf, textOf } from '../input-file.ts';
import { locate, quote, type Warnings, within } from '../messages.ts';
import { fold } from '../names.ts';
import { mismatch, type Reader } from '../values.ts';

/** What pandas reads as no value. */
const MISSING = /^(|nan|n\/a|#n\/a|<na>|null|none)$/i;
/** What PyPSA, in one version or another, has at the head of a table's first column. */
const FIRST_HEADER = /^(|name|snapshots?|period|unnamed: 0|index)$/;

/** A header as PyPSA spells it, whatever its letter case and whatever joins its words. */
export const attributeOf = (header: string): string => fold(header).replace(/[ -]/g, '_');

/** One table of a network, as pandas wrote it or a spreadsheet saved it again. Its first column labels the rows. */
export class Sheet {
  readonly name: string;
  readonly headers: string[];
  readonly rows: CsvRow[];
  private readonly separator: string;
  private readonly columns = new Map<string, number>();
  private parseAny?: (cell: string) => number;

  constructor(file: InputFile, warnings: Warnings) {
    this.name = file.name;
    const lines = within(file.name, () => linesOf(textOf(file, warnings)));
    const first = headerLine(lines);
    this.separator = /[,;\t|]/.exec(lines[first].replace(/"[^"]*"/g, ''))?.[0] ?? ',';
    const [header, ...rows] = within(file.name, () => parseRows(lines, first, this.separator));
    moveLabelsFirst([header, ...rows]);
    [this.headers, this.rows] = [header.cells, rows];
    for (const [column, text] of this.headers.entries()) if (column > 0) this.columns.set(attributeOf(text), column);
    const twice = new Set<string>();
    for (const text of this.headers.slice(1).filter(Boolean)) {
      if (twice.has(text)) throw new InputError(`${file.name}: column ${quote(text)} is defined twice`);
      twice.add(text);
    }
    for (const { line, cells } of rows) {
      const stray = cells.find((cell, column) => cell && column > 0 && !this.headers[column]);
      if (stray) throw new InputError(`${file.name}: line ${line}: ${quote(stray)} is in a column that has no header`);
    }
  }

  get attributes(): string[] {
    return [...this.columns.keys()];
  }

  columnOf(attribute: string): number | undefined {
    return this.columns.get(attribute);
  }

  /** Undefined for a cell that is empty or NaN, and for a column that the table lacks. */
  number<T>(row: CsvRow, column: number | undefined, read: Reader<T>): T | undefined {
    return this.cell(row, column, (cell) => read(this.toNumber(cell)));
  }

  flag(row: CsvRow, column: number | undefined): boolean | undefined {
    return this.cell(row, column, (cell) => {
      if (/^(true|wahr|vrai|yes|1([.,]0+)?)$/i.test(cell)) return true;
      return /^(false|falsch|faux|no|0([.,]0+)?)$/i.test(cell) ? false : mismatch('True or False', cell);
    });
  }

  private cell<T>({ line, cells }: CsvRow, column: number | undefined, read: (cell: string) => T): T | undefined {
    if (column === undefined || MISSING.test(cells[column] ?? '')) return undefined;
    try {
      return read(cells[column]);
    } catch (error) {
      throw locate(error, `${this.name}: line ${line} (${quote(cells[0])}), column ${quote(this.headers[column])}`);
    }
  }

  private toNumber(cell: string): number {
    if (/^-inf(inity)?$/i.test(cell)) return -Infinity;
    // Nearly every table is as pandas wrote it, and a year's series has millions of cells.
    if (this.separator === ',' && /^-?\d+(\.\d*)?(e[-+]?\d+)?$/.test(cell)) return Number(cell);
    this.parseAny ??= numberParser(
      this.rows.flatMap(({ cells }) => cells.slice(1)),
      this.separator,
    );
    return this.parseAny(cell);
  }
}

/** Someone who sorts the columns may move the one that labels the rows. */
function moveLabelsFirst([header, ...rows]: CsvRow[]): void {
  const column = header.cells.findIndex((cell) => FIRST_HEADER.test(fold(cell)));
  if (column <= 0 || !rows.every(({ cells }) => cells[column])) return;
  for (const { cells } of [header, ...rows]) cells.unshift(...cells.splice(column, 1));
}

/** The header may stand below a title, which has fewer cells. */
function headerLine(lines: string[]): number {
  const cellsOf = (line: string) =>
    line.split(new RegExp(`[${SEPARATORS.join('')}]`)).map((cell) => fold(cell.replaceAll('"', '')));
  const top = lines.slice(0, HEADER_LINES).map(cellsOf);
  const byFirstCell = top.findIndex(
    (cells) => (FIRST_HEADER.test(cells[0]) && cells.some(Boolean)) || cells.includes('name'),
  );
  return byFirstCell >= 0
    ? byFirstCell
    : Math.max(
        0,
        top.findIndex((cells) => cells.some(Boolean)),
      );
}
