import { group } from 'd3-array';
import { InputError } from '../errors.ts';
import { headerKey } from '../formats/csv/headers.ts';
import { CsvTable } from '../formats/csv/read.ts';
import type { CsvRow } from '../formats/csv/rows.ts';
import type { InputFile } from '../formats/input-file.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { quote, within } from '../formats/messages.ts';
import { fold, NameIndex } from '../formats/names.ts';
import { isRemark } from '../formats/remarks.ts';
import { unknownName } from '../formats/suggest.ts';
import { finite, positive, name as readName } from '../formats/values.ts';
import type { Case } from '../grid/case.ts';
import { counted } from '../report/format.ts';
import type { ForecastSeries } from './forecast.ts';
import { elementsFor, QUANTITIES } from './quantities.ts';
import { MINUTE_MS, readTime } from './time.ts';

const TIME = /^(time|timestamp|datetime|from|start|snapshot)(utc)?$/;
const COUNT = /^(hours?|h|timeh|step|period|t)$/;
const NAME = /^(name|element|bus|unit|generator|reserve)$/;
const SCENARIO = /^scenario(name|id)?$/;
const WEIGHT = /^(scenario)?(weight|probability)$/;
const VALUE = /^(value|load|demand|power|forecast|amount|max|maximum|maximumpower|mw|)$/;
const SYSTEM_LOAD = /^(system|total)? ?(load|demand)$/;
const PREFIXES = new Map(QUANTITIES.flatMap(({ quantity, prefixes }) => prefixes.map((prefix) => [prefix, quantity])));
const PREFIX = new RegExp(`^(${[...PREFIXES.keys()].join('|')})`);
const USUAL = QUANTITIES.filter(({ usual }) => usual).map(({ quantity }) => quantity);

type Subject = Pick<ForecastSeries, 'quantity' | 'name'>;

/** A table's series in one scenario, on its own steps. */
export interface ForecastTable {
  /** Absent where the table has no such column. */
  scenario?: { name: string; weight: number };
  /** Absent where the rows are only counted. */
  fromMs?: number;
  stepMinutes: number;
  series: (Subject & { values: number[] })[];
  /** The load of all buses together. */
  systemLoadMw?: number[];
}

/** Reads a column for each bus, profiled unit or reserve; or a row for each, with its name and its value. Gives each scenario. */
export function readForecastTable(file: InputFile, grid: Case): ForecastTable[] {
  const subjects = new Subjects(grid);
  const isKnown = (key: string) =>
    [TIME, COUNT, NAME, SCENARIO].some((kind) => kind.test(key)) || subjects.isHeader(key);
  const table = new CsvTable(file, isKnown, `time,${(grid.buses[0] ?? grid.reserves[0])?.name}`);
  const columns = [...table.headers.entries()].filter(
    ([at, { text, label, key }]) =>
      text && !table.indexColumns.includes(at) && (subjects.has(text) || NAME.test(key) || !isRemark(label)),
  );
  const take = (kind: RegExp) => {
    const at = columns.findIndex(([, { key, text }]) => kind.test(key) && !subjects.has(text));
    return at < 0 ? undefined : columns.splice(at, 1)[0][0];
  };
  // pandas writes its index of times under an empty header.
  const timeIndex = table.indexColumns.find((column) => table.rows[0].cells[column]?.includes(':'));
  const [time, count, names] = [take(TIME) ?? timeIndex, take(COUNT), take(NAME)];
  const [scenario, weight] = [take(SCENARIO), take(WEIGHT)];
  const layout = { table, subjects, columns, time, count, names, caseMinutes: grid.stepMinutes };
  if (scenario === undefined) {
    if (weight !== undefined)
      throw new InputError(`the column ${quote(table.headers[weight].text)} needs a column "scenario"`);
    return [seriesIn(table.rows, layout)];
  }
  const groups = [...group(table.rows, (row) => table.text(row, scenario, (cell) => fold(readName(cell)))).values()];
  refuseAbove(LIMITS.scenarios, groups.length, 'scenarios');
  const all = groups.map((rows) => {
    const name = rows[0].cells[scenario];
    return within(`scenario ${quote(name)}`, () => ({
      ...seriesIn(rows, layout),
      scenario: { name, weight: weight === undefined ? 1 : weightIn(table, rows, weight) },
    }));
  });
  if (all.some(({ fromMs, stepMinutes }) => fromMs !== all[0].fromMs || stepMinutes !== all[0].stepMinutes))
    throw new InputError('every scenario must start at the same time, and have steps of the same length');
  const short = all.find((one) => stepsIn(one) < Math.max(...all.map(stepsIn)));
  if (short)
    throw new InputError(
      `scenario ${quote(short.scenario.name)} ends after ${counted(stepsIn(short), 'step')}, and another goes on; all must end together`,
    );
  return all;
}

const stepsIn = ({ series, systemLoadMw = [] }: ForecastTable): number =>
  series.reduce((most, { values }) => Math.max(most, values.length), systemLoadMw.length);

/** It need stand in only one of the scenario's rows. */
function weightIn(table: CsvTable, rows: CsvRow[], column: number): number {
  const given = rows.filter(({ cells }) => cells[column]);
  const weights = (given.length > 0 ? given : rows).map((row) =>
    table.number(row, column, positive, { plain: 1, share: 1 }),
  );
  const other = weights.findIndex((weight) => weight !== weights[0]);
  if (other < 0) return weights[0];
  throw new InputError(
    `line ${given[other].line}: its weight is ${weights[other]} here, and ${weights[0]} in line ${given[0].line}`,
  );
}

/** What each column of a table is. `columns` are those that hold values. */
interface Layout {
  table: CsvTable;
  subjects: Subjects;
  columns: [number, CsvTable['headers'][number]][];
  time?: number;
  count?: number;
  names?: number;
  caseMinutes: number;
}

function seriesIn(all: CsvRow[], { table, subjects, columns, time, count, names, caseMinutes }: Layout): ForecastTable {
  const timeline = (rows: CsvRow[]) => timelineOf(table, rows, { time, count }, caseMinutes);
  const values = (rows: CsvRow[], column: number) =>
    rows.map((row) => table.number(row, column, finite, { plain: 1, power: 1 }));

  if (names !== undefined) {
    if (columns.length !== 1 || !VALUE.test(columns[0][1].key)) {
      throw new InputError(`beside the column ${quote(table.headers[names].text)}, give the times and one column "MW"`);
    }
    const [[column]] = columns;
    const groups = group(all, (row) => row.cells[names] ?? '');
    const timelines = [...groups].map(([name, rows]) => within(quote(name), () => timeline(rows)));
    if (new Set(timelines.map((one) => JSON.stringify(one))).size > 1) {
      throw new InputError('every name must start at the same time, and have steps of the same length');
    }
    const series = [...groups].map(([name, rows]) => ({
      ...within(`line ${rows[0].line}`, () => subjects.of(name)),
      values: values(rows, column),
    }));
    return { ...timelines[0], series: distinct(series) };
  }

  const read: ForecastTable = { ...timeline(all), series: [] };
  for (const [column, header] of columns) {
    // What looks like a unit may be a part of the name, as in `wind (north)`.
    if (subjects.has(header.text)) header.unit = undefined;
    const label = subjects.has(header.text) ? header.text : header.label;
    const mw = values(all, column);
    if (SYSTEM_LOAD.test(fold(label)) && !subjects.has(label) && !read.systemLoadMw) read.systemLoadMw = mw;
    else read.series.push({ ...within(`column ${quote(header.text)}`, () => subjects.of(label)), values: mw });
  }
  if (read.systemLoadMw && read.series.some(({ quantity }) => quantity === 'load')) {
    throw new InputError('give the load of the system or that of buses, not both');
  }
  return { ...read, series: distinct(read.series) };
}

/** Finds what a name stands for. A prefix such as `bus:` or `inflow:` says which is meant. */
class Subjects {
  private readonly indexes: Record<string, NameIndex>;
  private readonly names: string[];
  private readonly keys: Set<string>;

  constructor(grid: Case) {
    this.indexes = Object.fromEntries(
      QUANTITIES.map((one) => [one.quantity, NameIndex.of(one.noun, elementsFor(grid, one))]),
    );
    this.names = USUAL.flatMap((quantity) => this.indexes[quantity].names);
    const all = Object.values(this.indexes).flatMap(({ names }) => names);
    this.keys = new Set([...all.map(headerKey), 'load', 'demand', 'systemload', 'totalload']);
  }

  isHeader(key: string): boolean {
    return this.keys.has(key) || this.keys.has(key.replace(PREFIX, ''));
  }

  has(label: string): boolean {
    return this.matches(label).length > 0;
  }

  of(label: string): Subject {
    const found = this.matches(label);
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new InputError(`${quote(label)} names several things; put bus:, max: or reserve: first`);
    const [, prefix = '', name = ''] = /^(\w+) ?: ?(.*)$/s.exec(label) ?? [];
    const quantity = PREFIXES.get(fold(prefix));
    if (!quantity) throw new InputError(unknownName('bus, profiled unit or reserve', label, this.names));
    return { quantity, name: this.indexes[quantity].names[this.indexes[quantity].indexOf(name)] };
  }

  private matches(label: string): Subject[] {
    return USUAL.flatMap((quantity) => {
      const at = this.indexes[quantity].find(label);
      return at === undefined ? [] : [{ quantity, name: this.indexes[quantity].names[at] }];
    });
  }
}

function distinct<T extends Subject>(series: T[]): T[] {
  const seen = new Set<string>();
  for (const { quantity, name } of series) {
    if (seen.has(`${quantity}:${name}`)) throw new InputError(`${quote(name)} is given twice`);
    seen.add(`${quantity}:${name}`);
  }
  return series;
}

/** Times must rise evenly, so that a missing row cannot shift the rest. */
function timelineOf(
  table: CsvTable,
  rows: CsvRow[],
  { time, count }: { time?: number; count?: number },
  caseMinutes: number,
): Pick<ForecastTable, 'fromMs' | 'stepMinutes'> {
  const evenStep = (minutes: number[]) => {
    const stepMinutes = minutes.length > 1 ? minutes[1] - minutes[0] : caseMinutes;
    const odd = minutes.findIndex(
      (minute, at) => at > 0 && (minute - minutes[at - 1] !== stepMinutes || stepMinutes < 1),
    );
    if (odd >= 0) throw new InputError(`line ${rows[odd].line}: the times must rise in even steps`);
    return stepMinutes;
  };
  if (time !== undefined) {
    const inUtc = headerKey(table.headers[time].text).endsWith('utc');
    const zoned = (cell = '') => (inUtc && /[T ]\d\d:\d\d(:\d\d)?$/i.test(cell) ? `${cell}Z` : cell);
    const timesMs = rows.map((row) => table.text(row, time, (cell) => readTime(zoned(cell))));
    return { fromMs: timesMs[0], stepMinutes: evenStep(timesMs.map((ms) => ms / MINUTE_MS)) };
  }
  if (count === undefined) return { stepMinutes: caseMinutes };
  const counts = rows.map((row) => table.number(row, count, finite));
  if (counts[0] < 0 || counts[0] > 1) {
    throw new InputError(`line ${rows[0].line}: rows that are counted start at 0 or 1; for a later start, give times`);
  }
  const minutesEach = /^(h|timeh)/.test(table.headers[count].key) ? 60 : caseMinutes;
  return { stepMinutes: evenStep(counts.map((counted) => Math.round(counted * minutesEach))) };
}
