import type { Case, Partition } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { scheduleOf } from '../resources/schedule-tables.ts';
import { layoutOf, type Members, type SplitOptions } from './layout.ts';

/** A schedule with its prices, by bus and by reserve. */
export interface PricedSchedule {
  schedule: Schedule;
  prices: Table;
  reservePrices: Table;
}

/** Each region's elements on the grid that `splitCase` gives it, whose stub buses are not among them. */
function membersOf(grid: Case, partition: Partition, options?: SplitOptions): (Members & { stubs: number })[] {
  const { members, shared, regionOf } = layoutOf(grid, partition, options);
  return members.map((own, region) => {
    const [dcTies, losses] = (['dcLines', 'losses'] as const).map((list) =>
      shared[list].filter((link) => regionOf[grid[list][link].from] === region),
    );
    const stubs = dcTies.length + losses.length;
    return { ...own, dcLines: [...own.dcLines, ...dcTies], losses: [...own.losses, ...losses], stubs };
  });
}

/** Each region's part, on the grid that `splitCase` gives it. */
export function splitSchedule(grid: Case, partition: Partition, schedule: Schedule): Schedule[] {
  const zeros = () => new Array<number>(grid.steps).fill(0);
  return membersOf(grid, partition).map((own) =>
    scheduleOf(
      own.holders.map((holder) => schedule.reserveMw[holder]),
      (field, kind) => [
        ...own[kind].map((index) => schedule[field][index]),
        ...(kind === 'buses' ? Array.from({ length: own.stubs }, zeros) : []),
      ],
    ),
  );
}

/** `options` are those with which the case was split. */
export function mergeSchedules(
  grid: Case,
  partition: Partition,
  parts: readonly PricedSchedule[],
  options?: SplitOptions,
): PricedSchedule {
  const members = membersOf(grid, partition, options);
  const gather = <Row>(kind: keyof Members, rowsOf: (part: PricedSchedule) => readonly Row[]) => {
    const rows: Row[] = [];
    for (const [region, own] of members.entries()) {
      for (const [position, index] of own[kind].entries()) rows[index] ??= rowsOf(parts[region])[position];
    }
    return rows;
  };
  return {
    schedule: scheduleOf(
      gather('holders', ({ schedule }) => schedule.reserveMw),
      (field, kind) => gather(kind, ({ schedule }) => schedule[field]),
    ),
    prices: gather('buses', ({ prices }) => prices),
    reservePrices: gather('reserves', ({ reservePrices }) => reservePrices),
  };
}
