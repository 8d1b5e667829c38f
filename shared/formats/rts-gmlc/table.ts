import { InputError } from '../../errors.ts';
import { headerKey } from '../csv/headers.ts';
import { numberParser } from '../csv/numbers.ts';
import { type CsvRow, csvGrid } from '../csv/rows.ts';
import type { InputFile } from '../input-file.ts';
import { locate, quote, within } from '../messages.ts';
import { finite, type Reader } from '../values.ts';

/** What pandas reads as no value. */
const MISSING = /^(|na|nan|n\/a|null)$/i;

/** One table of a data set, whose columns are found by name. Its errors name the file, the line and the column. */
export class Table {
  readonly name: string;
  readonly headers: string[];
  readonly rows: CsvRow[];
  private readonly columns = new Map<string, number>();
  private readonly parser: () => (cell: string) => number;
  private parse?: (cell: string) => number;

  /** The header is the first row with the column `key`, if that is given. */
  constructor(file: InputFile, key?: string) {
    this.name = file.name;
    const { rows, separator } = within(file.name, () => csvGrid(file));
    const first = rows.findIndex(({ cells }) => !key || cells.some((cell) => headerKey(cell) === headerKey(key)));
    if (first < 0) throw new InputError(`${file.name}: the column "${key}" is missing`);
    [this.headers, this.rows] = [rows[first].cells, rows.slice(first + 1)];
    for (const spelling of [headerKey, String])
      for (const [at, text] of this.headers.entries()) this.columns.set(spelling(text), at);
    this.parser = () =>
      numberParser(
        this.rows.slice(0, 1000).flatMap(({ cells }) => cells),
        separator,
      );
  }

  has(column: string): boolean {
    return this.columnOf(column) !== undefined;
  }

  read<T>(row: CsvRow, column: string, read: (cell: string | undefined) => T): T {
    const cell = row.cells[this.columnOf(column) ?? -1] ?? '';
    try {
      return read(MISSING.test(cell) ? undefined : cell);
    } catch (error) {
      throw locate(error, `${this.name}: line ${row.line}, column ${quote(column)}`);
    }
  }

  /** A number as a name loses the `.0` that pandas may have given it. */
  text(row: CsvRow, column: string): string {
    return this.read(row, column, (cell) => cell?.replace(/^(\d+)[.,]0$/, '$1') ?? String(finite(cell)));
  }

  number(row: CsvRow, column: string, read: Reader<number> = finite): number {
    this.parse ??= this.parser();
    return this.read(row, column, (cell) => read(cell && this.parse?.(cell)));
  }

  /** Undefined for an empty cell, and for a column that the table lacks. */
  maybe(row: CsvRow, column: string): number | undefined {
    return this.read(row, column, Boolean) ? this.number(row, column) : undefined;
  }

  /** By the name in `column`. */
  each<T>(column: string, read: (row: CsvRow, name: string) => T): Map<string, T> {
    const found = new Map<string, T>();
    for (const row of this.rows) {
      const name = this.text(row, column);
      if (found.has(name)) throw new InputError(`${this.name}: line ${row.line}: ${quote(name)} is defined twice`);
      found.set(name, read(row, name));
    }
    return found;
  }

  private columnOf(column: string): number | undefined {
    return this.columns.get(column) ?? this.columns.get(headerKey(column));
  }
}
