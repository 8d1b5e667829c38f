import { InputError } from '../../errors.ts';
import type { Archive } from '../archive.ts';
import { normalPath } from '../archive.ts';
import type { CsvRow } from '../csv/rows.ts';
import type { CaseExtras } from '../input-file.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings } from '../messages.ts';
import { wholeNumber } from '../values.ts';
import type { Pointer } from './pointers.ts';
import { Table } from './table.ts';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
const DEFAULT_HOURS = 24;

/** The data set has one clock and no zone, so its times are counted as if they were UTC. */
const shown = (ms: number) => new Date(ms).toISOString().slice(0, 16);

/** The stretch of a data set's series that a case covers. */
export class Stretch {
  private readonly files = new Map<string, { table: Table; rowAt: Map<number, CsvRow> }>();
  private readonly steps: number;
  private startMs?: number;

  constructor(
    private readonly archive: Archive,
    private readonly folder: string,
    readonly stepMinutes: number,
    extras: CaseExtras,
    private readonly warnings: Warnings,
  ) {
    const hours = extras.hours ?? extras.wantedHours;
    if (hours === undefined) warnings.add(`No --hours was given, so ${DEFAULT_HOURS} were taken.`);
    this.steps = ((hours ?? DEFAULT_HOURS) * 60) / stepMinutes;
    refuseAbove(LIMITS.steps, this.steps, 'steps');
    if (extras.start !== undefined) this.startMs = Date.parse(`${extras.start.slice(0, 16)}Z`);
  }

  get timeKeys(): string[] {
    return this.timesMs().map(shown);
  }

  /** A file has a row for each period and a column for each object, or one object with a row for each day. */
  valuesOf({ place, object, path = '' }: Pointer): number[] {
    const { table, rowAt } = this.open(normalPath(this.folder + path), place);
    const isByDay = !table.has('Period');
    if (!isByDay && !table.has(object)) throw new InputError(`${place}: ${table.name} has no column ${quote(object)}`);
    return this.timesMs().map((ms) => {
      const row = rowAt.get(isByDay ? ms - (ms % DAY_MS) : ms);
      const period = (ms % DAY_MS) / MINUTE_MS / this.stepMinutes + 1;
      if (row) return table.number(row, isByDay ? String(period) : object);
      const times = [...rowAt.keys()].sort((a, b) => a - b);
      const span = `its rows run from ${shown(times[0])} to ${shown(times[times.length - 1])}`;
      throw new InputError(`${table.name} has no row for ${shown(ms)}; ${span}`);
    });
  }

  private timesMs(): number[] {
    return Array.from({ length: this.steps }, (_, step) => (this.startMs ?? 0) + step * this.stepMinutes * MINUTE_MS);
  }

  private open(path: string, place: string) {
    const known = this.files.get(path);
    if (known) return known;
    const file = this.archive.get(path);
    if (!file) throw new InputError(`${place}: the data set has no file ${quote(path)}`);
    const table = new Table(file, 'Year');
    const rowAt = new Map<number, CsvRow>();
    for (const row of table.rows) {
      const [year, month, day] = ['Year', 'Month', 'Day'].map((part) => table.number(row, part, wholeNumber));
      const period = table.has('Period') ? table.number(row, 'Period', wholeNumber) : 1;
      const ms = Date.UTC(year, month - 1, day, 0, (period - 1) * this.stepMinutes);
      if (!(year < 10_000 && ms >= 0 && ms < 1e15))
        throw new InputError(`${table.name}: line ${row.line}: there is no such time`);
      if (rowAt.has(ms)) throw new InputError(`${table.name}: line ${row.line}: ${shown(ms)} is given twice`);
      rowAt.set(ms, row);
    }
    if (rowAt.size === 0) throw new InputError(`${table.name}: there are no rows below the header`);
    if (this.startMs === undefined) {
      this.startMs = [...rowAt.keys()].reduce((first, ms) => Math.min(first, ms));
      this.warnings.add(`No --start was given, so the case begins with the data, at ${shown(this.startMs)}.`);
    }
    this.files.set(path, { table, rowAt });
    return { table, rowAt };
  }
}
