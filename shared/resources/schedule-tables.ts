import type { Case } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { Steps } from '../grid/scenarios.ts';
import { partOf, scenarioCount } from '../grid/scenarios.ts';
import type { Schedule, Table, TableField } from '../grid/schedule.ts';
import type { ResourceList } from './fields.ts';
import { RESOURCES } from './list.ts';

/** Every table of a schedule but `reserveMw`, with the list of the case whose elements its rows are for. */
export const SCHEDULE_TABLES: readonly { field: TableField; of: ResourceList | 'buses' }[] = [
  ...RESOURCES.flatMap(({ list, decisions }) => decisions.map(({ field }) => ({ field, of: list }))),
  { field: 'shedMw', of: 'buses' },
  { field: 'surplusMw', of: 'buses' },
];

/** A schedule with the given reserves, whose every other table is made by `tableOf`. */
export function scheduleOf(
  reserveMw: Table[],
  tableOf: (field: TableField, of: ResourceList | 'buses') => Table,
): Schedule {
  const tables = SCHEDULE_TABLES.map(({ field, of }) => [field, tableOf(field, of)]);
  return { ...Object.fromEntries(tables), reserveMw };
}

/** Everything off, and at 0. */
export function emptySchedule(grid: Pick<Case, 'steps' | 'buses' | ResourceList>): Schedule {
  const zeros = () => new Array<number>(grid.steps).fill(0);
  return scheduleOf(
    holdersOf(grid).map(({ reserves }) => reserves.map(zeros)),
    (_, of) => grid[of].map(zeros),
  );
}

/** Applies `change` to the list of every element in a schedule. `pick` finds that element's list in another. */
export function mapSchedule(
  schedule: Schedule,
  change: (values: number[], pick: (other: Schedule) => number[]) => number[],
): Schedule {
  const reserveMw = schedule.reserveMw.map((held, unit) =>
    held.map((values, at) => change(values, (other) => other.reserveMw[unit][at])),
  );
  return scheduleOf(reserveMw, (field) =>
    schedule[field].map((values, at) => change(values, (other) => other[field][at])),
  );
}

/** One scenario's part of a schedule. */
export const scheduleIn = (all: Pick<Steps, 'scenarios'>, schedule: Schedule, s: number): Schedule =>
  all.scenarios ? mapSchedule(schedule, (values) => partOf(values, scenarioCount(all), s)) : schedule;

/** Schedules for the same elements, end to end. */
export const joinedSchedule = (parts: readonly Schedule[]): Schedule =>
  parts.length === 1 ? parts[0] : mapSchedule(parts[0], (_, pick) => parts.flatMap(pick));
