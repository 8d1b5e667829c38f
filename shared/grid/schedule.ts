import { type DecisionField, RESOURCES, type ResourceList } from '../resources/list.ts';
import type { Case } from './case.ts';

/** One list of per-step values for each element, in the order of the case. */
export type Table = number[][];

/**
 * The decisions of a run. Everything else in a result (starts, flows, levels, costs) follows from them.
 * Each kind of resource names its own tables. `on` is 0 or 1.
 */
export interface Schedule extends Record<DecisionField, Table> {
  /** By thermal unit, then by position in that unit's `reserves`. */
  reserveMw: Table[];
  /** By bus. */
  shedMw: Table;
  surplusMw: Table;
}

export type TableField = Exclude<keyof Schedule, 'reserveMw'>;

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
    grid.thermal.map(({ reserves }) => reserves.map(zeros)),
    (_, of) => grid[of].map(zeros),
  );
}
