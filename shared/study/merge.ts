import type { Case, Partition } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { layoutOf, type Members, type SplitOptions } from './split.ts';

/** A schedule with its prices, by bus and by reserve. */
export interface PricedSchedule {
  schedule: Schedule;
  prices: Table;
  reservePrices: Table;
}

const ELEMENTS_OF = {
  on: 'thermal',
  thermalMw: 'thermal',
  reserveMw: 'thermal',
  profiledMw: 'profiled',
  flexibleMw: 'flexibleLoads',
  chargeMw: 'storage',
  dischargeMw: 'storage',
  shedMw: 'buses',
  surplusMw: 'buses',
} as const satisfies Record<keyof Schedule, keyof Members>;

function scheduleOf(rowsOf: (field: keyof Schedule, kind: keyof Members) => unknown[]): Schedule {
  const fields = Object.keys(ELEMENTS_OF) as (keyof Schedule)[];
  return Object.fromEntries(fields.map((field) => [field, rowsOf(field, ELEMENTS_OF[field])])) as unknown as Schedule;
}

/** Each region's part, on the grid that `splitCase` gives it. */
export function splitSchedule(grid: Case, partition: Partition, schedule: Schedule): Schedule[] {
  return layoutOf(grid, partition).members.map((own) =>
    scheduleOf((field, kind) => own[kind].map((index) => schedule[field][index])),
  );
}

/** `options` are those with which the case was split. */
export function mergeSchedules(
  grid: Case,
  partition: Partition,
  parts: readonly PricedSchedule[],
  options?: SplitOptions,
): PricedSchedule {
  const { members } = layoutOf(grid, partition, options);
  const gather = <Row>(kind: keyof Members, rowsOf: (part: PricedSchedule) => readonly Row[]) => {
    const rows: Row[] = [];
    for (const [region, own] of members.entries()) {
      for (const [position, index] of own[kind].entries()) rows[index] ??= rowsOf(parts[region])[position];
    }
    return rows;
  };
  return {
    schedule: scheduleOf((field, kind) => gather<unknown>(kind, ({ schedule }) => schedule[field])),
    prices: gather('buses', ({ prices }) => prices),
    reservePrices: gather('reserves', ({ reservePrices }) => reservePrices),
  };
}
