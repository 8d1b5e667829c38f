import { InputError } from '../../errors.ts';
import type { CsvTable } from '../csv/read.ts';
import type { CsvRow } from '../csv/rows.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { quote, type Warnings } from '../messages.ts';
import { finite, wholeNumber } from '../values.ts';
import { clockMoment, DAY_MINUTES, type Moment, stepLength } from './clock.ts';

export const TIME_COLUMNS = {
  hour: /^(hours?|hr|h|timeh|hourending|step|timestep|t)$/,
  period: /^(settlement)?(period|interval)$/,
  minute: /^(minutes?|min|timemin)$/,
  time: /^(utc|local)?(time|timestamp|datetime|snapshots?|intervalstart|start|starttime)(utc|local)?$/,
  date: /^(date|day)$/,
  month: /^month$/,
  year: /^year$/,
};

type TimeColumns = Partial<Record<keyof typeof TIME_COLUMNS, number>>;

export interface Timeline {
  steps: number;
  stepMinutes: number;
  /** By row of the table. */
  stepOfRow: number[];
}

/** A day whose clocks go back has this many hours. */
const LONGEST_DAY_HOURS = 25;
const PERIODS_A_DAY = [48, 96, 144, 288];

/** The time columns, with an index of times as the column `time`. An index that numbers the rows is passed over. */
export function withTimeIndex(table: CsvTable, columns: TimeColumns): TimeColumns {
  const times = { ...columns };
  const isTimed = Object.keys(columns).length > 0;
  for (const column of table.indexColumns) {
    const cells = table.cellsOf(column);
    const counts = (cell: string, row: number) => /^\d+$/.test(cell) && (isTimed || +cell === +cells[0] + row);
    if (cells.every(counts) || !cells.some(Boolean)) continue;
    if (isTimed || !cells.some((cell) => cell.includes(':'))) {
      const cell = quote(cells.find((cell, row) => !counts(cell, row)) ?? '');
      throw new InputError(`${cell} is in a column that has no header; call it "hour", "minute" or "time"`);
    }
    times.time = column;
  }
  return times;
}

/**
 * Finds each row's step, and the step length. Times must rise evenly, so that a missing row cannot shift the rest.
 * With `repeats`, several rows may have the same time. A table with no times has a row for each hour.
 */
export function timelineOf(table: CsvTable, columns: TimeColumns, repeats: boolean, warnings: Warnings): Timeline {
  const momentOf = momentReader(table, columns);
  const stepOfLabel = new Map<string, number>();
  const starts: (Moment & { line: number })[] = [];
  const stepOfRow = table.rows.map((row, index) => {
    const moment = momentOf(row) ?? { minutes: 60 * index };
    const label = [moment.minutes, ...[columns.date, columns.time].map((column) => row.cells[column ?? -1])].join();
    const known = repeats ? stepOfLabel.get(label) : undefined;
    if (known !== undefined) return known;
    stepOfLabel.set(label, starts.length);
    refuseAbove(LIMITS.steps, starts.length + 1, 'steps');
    return starts.push({ ...moment, line: row.line }) - 1;
  });
  return { steps: starts.length, stepMinutes: stepLength(starts, warnings), stepOfRow };
}

function momentReader(table: CsvTable, columns: TimeColumns): (row: CsvRow) => Moment | undefined {
  const { hour, period, minute, time, date, month, year } = columns;
  const clocks = [hour, period, time].filter((column) => column !== undefined);
  if (clocks.length > 1 || (minute !== undefined && hour === undefined && clocks.length > 0)) {
    throw new InputError('give the time in one column: "hour", "minute" or "time"');
  }
  if (date === undefined && (month ?? year) !== undefined) throw new InputError('the column "day" is missing');
  const column = clocks[0] ?? minute ?? date;
  if (column === undefined) return () => undefined;
  const countMinutes =
    column === minute ? 1 : column === period && date !== undefined ? periodMinutes(table, column) : 60;
  return (row) => {
    const day = dayOf(table, row, columns);
    if (row.cells[column]?.includes(':') || column === date || /^\d{4}-/.test(row.cells[column])) {
      return table.text(row, column, (cell = '') =>
        day && /^\d\d?:\d\d(:00)?$/.test(cell) ? { ...clockMoment(`${day} ${cell}`), wraps: true } : clockMoment(cell),
      );
    }
    const worth = { plain: countMinutes, time: 60 };
    const past =
      minute === undefined || minute === column ? 0 : table.number(row, minute, finite, { plain: 1, time: 60 });
    const minutes = Math.round(table.number(row, column, column === time ? notSerialDate : finite, worth) + past);
    if (!day) return { minutes, wraps: date !== undefined };
    return {
      minutes: table.text(row, date ?? column, () => clockMoment(day)).minutes + minutes,
      isLocal: true,
      wraps: true,
    };
  };
}

/** The row's day as 2030-01-31, where its columns leave no doubt. */
function dayOf(table: CsvTable, row: CsvRow, { date, month, year }: TimeColumns): string | undefined {
  if (date === undefined) return undefined;
  if (month === undefined || year === undefined) return /^\d{4}-\d\d-\d\d$/.exec(row.cells[date])?.[0];
  const part = (column: number) => String(table.number(row, column, wholeNumber)).padStart(2, '0');
  return [year, month, date].map(part).join('-');
}

/** Periods are counted within their day, so the highest of them tells their length. */
function periodMinutes(table: CsvTable, column: number): number {
  const highest = table.cellsOf(column).reduce((most, cell) => Math.max(most, Number(cell) || 0), 0);
  if (highest <= LONGEST_DAY_HOURS) return 60;
  const periods = PERIODS_A_DAY.find((count) => count === highest || count === highest + 1);
  if (periods) return DAY_MINUTES / periods;
  throw new InputError(`the periods of a day run to ${highest}, so their length is unclear; give a column "time"`);
}

/** Spreadsheets store a time as the days since 1900, which read as hours would give steps of a few minutes. */
function notSerialDate(minutes: unknown): number {
  if (finite(minutes) <= 60 * LIMITS.steps) return finite(minutes);
  throw new InputError(`${finite(minutes) / 60} looks like a date stored as a number; format it as 2030-01-31T13:00`);
}
