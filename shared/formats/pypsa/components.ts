import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { CsvRow } from '../csv/rows.ts';
import { locate, quote, type Unmodelled, type Warnings } from '../messages.ts';
import { NameIndex } from '../names.ts';
import { isSteady } from '../native-keys.ts';
import { isRemark } from '../remarks.ts';
import { finite, limit, mismatch, type Reader, signedLimit } from '../values.ts';
import type { Sheet } from './sheet.ts';
import type { Snapshots } from './snapshots.ts';

interface SeriesTable {
  sheet: Sheet;
  rows: CsvRow[];
  /** By a component's position in its table. */
  columnOf: Map<number, number>;
}

/** One table of components, such as `generators.csv`, with its series, such as `generators-p_max_pu.csv`. */
export class ComponentTable {
  /** Every attribute that was asked for. */
  readonly asked = new Set<string>();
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

  column(attribute: string): number | undefined {
    this.asked.add(attribute);
    return this.sheet.columnOf(attribute);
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

  private columnsIn({ name, headers }: Sheet): Map<number, number> {
    try {
      return new Map(
        headers.flatMap((header, column) =>
          column > 0 && header && (this.names.find(header) !== undefined || !isRemark(header))
            ? [[this.names.indexOf(header), column]]
            : [],
        ),
      );
    } catch (error) {
      throw locate(error, name);
    }
  }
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
    return this.row.cells[this.table.column(attribute) ?? -1] ?? '';
  }

  flag(attribute: string, fallback = false): boolean {
    return this.table.sheet.flag(this.row, this.table.column(attribute)) ?? fallback;
  }

  number(attribute: string, fallback: number, read: Reader<number> = finite): number {
    const { sheet } = this.table;
    const column = this.table.column(attribute);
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
    if (!isSteady(values)) this.lacks(`A ${attribute} that varies in time`);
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
  within<T>(attribute: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw locate(
        error,
        `${this.table.sheet.name}: line ${this.row.line} (${quote(this.name)}), column "${attribute}"`,
      );
    }
  }

  lacks(feature: string): void {
    this.table.unmodelled.add(`${feature} in ${this.table.sheet.name}`, this.name);
  }

  /** Notes each of `defaults` that has another value: a feature that we lack. NaN stands for no value. */
  requireDefaults(feature: string, defaults: Record<string, number>): void {
    for (const [attribute, usual] of Object.entries(defaults)) {
      const values = this.series(attribute, usual, signedLimit);
      if (values.some((value) => value !== usual && !Number.isNaN(value))) this.lacks(`${feature} (${attribute})`);
    }
  }

  /** The size in `attribute`, such as `p_nom`, which must not be left to the optimization. */
  capacity(attribute: string): number {
    if (this.flag(`${attribute}_extendable`)) this.lacks(`Extendable capacity (${attribute}_extendable)`);
    return this.number(attribute, 0, limit);
  }
}
