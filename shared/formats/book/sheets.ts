/** The sheets of a workbook, or of a folder of CSV tables, as cells that know their place. */
import { InputError } from '../../errors.ts';
import { type Archive, folderWith, isWorkbook, tablesAt } from '../archive.ts';
import { Cell, placed } from '../cell.ts';
import { splitUnit } from '../csv/measures.ts';
import { numberParser } from '../csv/numbers.ts';
import { type CsvRow, csvGrid, HEADER_LINES, placeOf } from '../csv/rows.ts';
import { quote, within } from '../messages.ts';
import { PARAMETERS } from './layout.ts';
import { type Sheet, sheetsInWorkbook } from './xlsx-read.ts';

const ERROR_VALUE = /^(#(REF!|DIV\/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|N\/A|FORMULA .*)|Err:\d+)$/;

export function sheetsIn(archive: Archive): Grid[] {
  if (isWorkbook(archive)) return sheetsInWorkbook(archive).map((sheet) => new Grid(sheet));
  const folder = folderWith(archive, `${PARAMETERS.toLowerCase()}.csv`);
  if (folder === undefined) throw new InputError(`this is no .xlsx workbook, and it has no ${PARAMETERS}.csv`);
  return [...tablesAt(archive, folder)].map(
    ([name, file]) => new Grid({ name, file: file.name, ...within(file.name, () => csvGrid(file)) }),
  );
}

export class Grid {
  readonly name: string;
  readonly rows: CsvRow[];
  readonly place: string;
  private parser?: ReturnType<typeof numberParser>;

  constructor(private readonly sheet: Sheet) {
    this.name = sheet.name;
    this.place = sheet.file ?? `sheet ${quote(sheet.name)}`;
    const isComment = ({ cells }: CsvRow) =>
      cells.filter(Boolean).length === 1 && /^#\s/.test(cells.find(Boolean) ?? '');
    this.rows = sheet.rows.filter((row) => !isComment(row));
  }

  placeOf(row: CsvRow, column?: number): string {
    return (this.sheet.file ? `${this.sheet.file}, ` : '') + placeOf(row, column);
  }

  /** The header is the first of the top rows with most cells that are known. Above it may stand a title. */
  headed(isKnown: (cell: string) => boolean, example: string): { header: CsvRow; rows: CsvRow[] } {
    const counts = this.rows
      .slice(0, HEADER_LINES)
      .map((row) => row.cells.filter((_, at) => isKnown(this.text(row, at))).length);
    const at = counts.indexOf(Math.max(1, ...counts));
    if (at < 0) throw new InputError(`${this.place}: no header was found; it should begin with "${example}"`);
    return { header: this.rows[at], rows: this.rows.slice(at + 1) };
  }

  /** In a CSV file, an apostrophe keeps a name from being run as a formula. */
  text({ cells }: CsvRow, column: number): string {
    const text = cells[column] ?? '';
    return this.sheet.file ? text.replace(/^'(?=\s*[=+\-@＝＋－＠])/, '') : text;
  }

  /** Undefined if it is empty. */
  cell(row: CsvRow, column: number): Cell | undefined {
    const text = this.text(row, column);
    if (!text) return undefined;
    if (ERROR_VALUE.test(text))
      throw new InputError(
        `${this.placeOf(row, column)}: it shows ${text}; correct it in a spreadsheet program, and save again`,
      );
    return placed(new Cell(text, this.toNumber, row.numbers?.[column]), () => this.placeOf(row, column));
  }

  /** A percentage is a share, and a sign of currency is dropped. The header holds every other unit. */
  private readonly toNumber = (text: string): number => {
    this.parser ??= numberParser(
      this.rows.flatMap(({ cells, numbers }) => cells.filter((_, at) => numbers?.[at] === undefined)),
      this.sheet.separator,
    );
    const { digits, unit = '' } = splitUnit(text);
    if (unit === '%') return this.parser(digits) / 100;
    return /^[$€£]$/.test(unit) ? this.parser(digits, unit === '€' ? undefined : '.') : this.parser(text);
  };
}
