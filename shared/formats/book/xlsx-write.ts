import writeXlsxFile, { type Cell } from 'write-excel-file/node';
import { InputError } from '../../errors.ts';
import { quote } from '../messages.ts';

/** A date is shown as the time that it has in UTC. */
export type Value = string | number | boolean | Date | undefined;

/** A sheet to write. Its first row is the header. */
export interface Table {
  name: string;
  rows: Value[][];
  /** How its numbers are shown. By default, as they are. */
  format?: string;
}

const MOST = { columns: 2 ** 14, rows: 2 ** 20, characters: 2 ** 15 - 1 };
const WIDTH = { least: 12, most: 60 };

/** Text is stored as text, so a name that begins with `=` is never a formula. */
export async function workbookOf(tables: readonly Table[]): Promise<Uint8Array> {
  const sheets = tables.map(({ name, rows, format }) => {
    if (rows.length > MOST.rows || rows[0].length > MOST.columns)
      throw new InputError(`the sheet ${quote(name)} would be larger than a workbook allows; write CSV tables`);
    const widthOf = (column: number) =>
      rows
        .slice(1, 200)
        .reduce(
          (most, row) => Math.max(most, typeof row[column] === 'number' ? 0 : lengthOf(row[column])),
          lengthOf(rows[0][column]) / 2 + 4,
        );
    return {
      sheet: name,
      data: rows.map((row, at) => row.map((value) => cellOf(value, at === 0, format))),
      columns: rows[0].map((_, column) => ({
        width: Math.min(Math.max(widthOf(column) + 2, WIDTH.least), WIDTH.most),
      })),
      stickyRowsCount: 1,
      stickyColumnsCount: 1,
    };
  });
  return writeXlsxFile(sheets).toBuffer();
}

const lengthOf = (value: Value) => (value instanceof Date ? 16 : String(value ?? '').length);

function cellOf(value: Value, isHeader: boolean, format: string | undefined): Cell {
  if (value === undefined || value === '') return null;
  const style = isHeader
    ? ({ fontWeight: 'bold', backgroundColor: '#e8edf2', wrap: true, alignVertical: 'top' } as const)
    : {};
  if (value instanceof Date) return { ...style, value, type: Date, format: 'yyyy-mm-dd hh:mm' };
  if (typeof value === 'number')
    return Number.isFinite(value) ? { ...style, value, type: Number, format: isHeader ? undefined : format } : null;
  if (typeof value === 'boolean') return { value, type: Boolean };
  return { ...style, value: value.slice(0, MOST.characters), type: String };
}
