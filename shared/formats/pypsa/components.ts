import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { CsvRow } from '../csv/rows.ts';
import { locate, quote, type Unmodelled, type Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { isRemark } from '../remarks.ts';
import { nearest } from '../suggest.ts';
import { finite, limit, mismatch, type Reader, signedLimit } from '../values.ts';
import type { Sheet } from './sheet.ts';
import type { Snapshots } from './snapshots.ts';

/** Of the columns of a series that name no component, so many are searched for a misspelling. */
const MOST_HINTS = 3;

interface SeriesTable {
  sheet: Sheet;
  rows: CsvRow[];
  /** By a component's position in its table. */
  columnOf: Map<number, number>;
}

/** One table of components, such as `generators.csv`, with its series, such as `generators-p_max_pu.csv`. */
export class ComponentTable {
  private readonly names: NameIndex;
  private readonly seriesTables = new Map<string, SeriesTable | undefined>();

  constructor(
    readonly kind: string,
    readonly sheet: Sheet,
    readonly snapshots: Snapshots,
    private readonly seriesSheet: (attribute: string) => Sheet | undefined,
    readonly unmodelled: Unmodelled,
    readonly warnings: Warnings,
  ) {
    this.names = new NameIndex(
      kind,
      sheet.rows.map(({ cells }) => cells[0]),
    );
    for (const [position, { line, cells }] of sheet.rows.entries()) {
      const fault = cells[0] ? `${quote(cells[0])} is defined twice` : 'it has no name';
      if (!cells[0] || this.names.find(cells[0]) !== position)
        throw new InputError(`${sheet.name}: line ${line}: ${fault}`);
    }
  }

  all(): Component[] {
    return this.sheet.rows.map((row, position) => new Component(this, row, position));
  }

  seriesTable(attribute: string): SeriesTable | undefined {
    if (!this.seriesTables.has(attribute)) {
      const sheet = this.seriesSheet(attribute);
      this.seriesTables.set(
        attribute,
        sheet && { sheet, rows: this.snapshots.inOrder(sheet), columnOf: this.columnsIn(sheet) },
      );
    }
    return this.seriesTables.get(attribute);
  }

  /** As in PyPSA, a column of a component that the table lacks is passed over. */
  private columnsIn({ name, headers }: Sheet): Map<number, number> {
    const columnOf = new Map<number, number>();
    const spelled = new Set(headers.slice(1));
    const without = this.names.names.filter((one) => !spelled.has(one));
    let strays = 0;
    for (const [column, header] of headers.entries()) {
      if (column === 0 || !header) continue;
      const position = this.names.find(header);
      const own = this.names.names[position ?? -1];
      if (position !== undefined && (own === header || !spelled.has(own))) columnOf.set(position, column);
      else if (!isRemark(header)) {
        const meant = ++strays <= MOST_HINTS ? nearest(header, without) : undefined;
        const hint = meant === undefined ? '' : `, though it may mean ${quote(meant)}`;
        this.warnings.add(`In ${name}, a column that names no ${this.kind} was not read${hint}`, header);
      }
    }
    return columnOf;
  }
}

/** A component with its keys in the native format. */
export interface Translated {
  component: Component;
  keys: object;
}

/** A row of a component table. An attribute that is absent, empty or NaN takes its `fallback`. */
export class Component {
  readonly name: string;

  constructor(
    private readonly table: ComponentTable,
    private readonly row: CsvRow,
    private readonly position: number,
  ) {
    this.name = row.cells[0];
  }

  get kind(): string {
    return this.table.kind;
  }

  text(attribute: string): string {
    return this.row.cells[this.table.sheet.columnOf(attribute) ?? -1] ?? '';
  }

  /** Whether it has a value for some attribute of this pattern. */
  hasAny(pattern: RegExp): boolean {
    return this.table.sheet.attributes.some((attribute) => pattern.test(attribute) && this.text(attribute));
  }

  /** Whether any component of its table has a series of `attribute`. */
  tableHasSeries(attribute: string): boolean {
    return Boolean(this.table.seriesTable(attribute)?.columnOf.size);
  }

  flag(attribute: string, fallback = false): boolean {
    return this.table.sheet.flag(this.row, this.table.sheet.columnOf(attribute)) ?? fallback;
  }

  number(attribute: string, fallback: number, read: Reader<number> = finite): number {
    const { sheet } = this.table;
    const column = sheet.columnOf(attribute);
    if (column === undefined) return fallback;
    return sheet.number(this.row, column, read) ?? this.filled(sheet, attribute, fallback);
  }

  /** An attribute that may vary in time. Its series, where there is one, comes before its static value. */
  series(
    attribute: string,
    fallback: number,
    read: Reader<number> = finite,
    constant = this.number(attribute, fallback, read),
  ): Series {
    const series = this.table.seriesTable(attribute);
    const column = series?.columnOf.get(this.position);
    if (!series || column === undefined) return new Array(this.table.snapshots.steps).fill(constant);
    return series.rows.map(
      (row) => series.sheet.number(row, column, read) ?? this.filled(series.sheet, attribute, fallback),
    );
  }

  /** PyPSA leaves a cell empty only where no value means no limit, so any other gap may be a loss of data. */
  private filled({ name }: Sheet, attribute: string, fallback: number): number {
    if (Number.isFinite(fallback))
      this.table.warnings.add(`In ${name}, an empty ${attribute} was read as ${fallback}`, this.name);
    return fallback;
  }

  /** An attribute that PyPSA lets vary in time, and we do not. */
  steady(attribute: string, fallback: number, read: Reader<number> = finite): number {
    const values = this.series(attribute, fallback, read);
    if (values.some((value) => !Object.is(value + 0, values[0] + 0))) this.lacks(`A ${attribute} that varies in time`);
    return values[0];
  }

  /** The name of the bus in `attribute`, as the table of buses spells it. */
  bus(attribute: string, buses: NameIndex): string {
    return this.within(
      attribute,
      () => buses.names[buses.indexOf(this.text(attribute) || mismatch('a bus', undefined))],
    );
  }

  /** Runs `read`, so that its errors name this component's attribute. */
  private within<T>(attribute: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw locate(
        error,
        `${this.table.sheet.name}: line ${this.row.line} (${quote(this.name)}), column "${attribute}"`,
      );
    }
  }

  /** Stops at a value that PyPSA could not solve for either. */
  refuse(attribute: string, cause: string, step?: number): never {
    return this.within(attribute, () => {
      throw new InputError(step === undefined ? cause : `snapshot ${step + 1}: ${cause}`);
    });
  }

  lacks(feature: string): void {
    this.table.unmodelled.add(`${feature} in ${this.table.sheet.name}`, this.name);
  }

  /** Notes each of `defaults` that has another value: a feature that we lack. NaN stands for no value. */
  requireDefaults(feature: string, defaults: Record<string, number | false>): void {
    for (const [attribute, usual] of Object.entries(defaults)) {
      const differs =
        usual === false
          ? this.flag(attribute)
          : this.series(attribute, usual, signedLimit).some((value) => value !== usual && !Number.isNaN(value));
      if (differs) this.lacks(`${feature} (${attribute})`);
    }
  }

  /** The size in `attribute`, such as `p_nom`. It may be infinite. */
  capacity(attribute: string): number {
    return this.number(attribute, 0, limit);
  }
}
