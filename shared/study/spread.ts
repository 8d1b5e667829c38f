import type { Case, Line, Partition } from '../grid/case.ts';
import { MOST_REGIONS, partitionGrid, UNITS_PER_REGION } from '../grid/partition.ts';
import type { Schedule, Table } from '../grid/schedule.ts';

/** A case whose crowded buses have been shared out. Its first buses and lines are the original's. */
export interface Spread {
  grid: Case;
  partition: Partition;
  /** By added bus: the bus that it hangs from. */
  parents: number[];
}

/**
 * Regions are made of buses, so a bus with more units than a region should have cannot be shared out as it is. Its
 * units are dealt to buses of their own, each a region, on ties with no limit. That changes no flow and no cost.
 */
export function spreadUnits(grid: Case, partition: Partition): Spread {
  const { steps } = grid;
  const unitsAt = grid.buses.map((): number[] => []);
  const limited = new Set(grid.energyLimits.flatMap(({ units }) => units.map(({ name }) => name)));
  for (const [g, { name, bus }] of grid.thermal.entries()) if (!limited.has(name)) unitsAt[bus].push(g);
  const perRegion = Math.max(UNITS_PER_REGION, grid.thermal.length / MOST_REGIONS);
  const parents: number[] = [];
  const thermal = [...grid.thermal];
  unitsAt.forEach((units, bus) => {
    const count = Math.round(units.length / perRegion);
    if (count < 2) return;
    const first = grid.buses.length + parents.length;
    parents.push(...new Array<number>(count - 1).fill(bus));
    for (const [at, g] of units.entries()) {
      if (at % count > 0) thermal[g] = { ...thermal[g], bus: first + (at % count) - 1 };
    }
  });
  if (parents.length === 0) return { grid, partition, parents };

  const series = (value: number) => new Array<number>(steps).fill(value);
  const [none, unlimited] = [series(0), series(Infinity)];
  // No name that a file gives is empty or starts with a NUL.
  const nameOf = (at: number) => `\0${at}`;
  const tie = (parent: number, at: number): Line => ({
    name: nameOf(at),
    from: grid.buses.length + at,
    to: parent,
    susceptance: 1,
    phaseShiftRad: 0,
    normalLimitMw: unlimited,
    emergencyLimitMw: unlimited,
    overflowPenalty: none,
  });
  const staying = thermal.filter(({ bus }) => bus < grid.buses.length);
  const regions = [
    ...partitionGrid({ ...grid, thermal: staying }).map(({ buses }) => buses),
    ...parents.map((_, at) => [grid.buses.length + at]),
  ];
  return {
    grid: {
      ...grid,
      thermal,
      buses: [...grid.buses, ...parents.map((_, at) => ({ name: nameOf(at), loadMw: none }))],
      lines: [...grid.lines, ...parents.map(tie)],
    },
    partition: regions.map((buses, region) => ({ name: `region-${region + 1}`, buses, automatic: true })),
    parents,
  };
}

/** A schedule of the original case, on the spread one. */
export function spreadSchedule({ grid, parents }: Spread, schedule: Schedule): Schedule {
  const zeros = () => parents.map(() => new Array<number>(grid.steps).fill(0));
  return { ...schedule, shedMw: [...schedule.shedMw, ...zeros()], surplusMw: [...schedule.surplusMw, ...zeros()] };
}

/** The reverse. What an added bus spills, the bus that it hangs from spills. */
export function gathered<Found extends { schedule: Schedule; prices: Table }>(
  { grid, parents }: Spread,
  found: Found,
): Found {
  const { schedule, prices } = found;
  const buses = grid.buses.length - parents.length;
  const surplusMw = schedule.surplusMw.slice(0, buses);
  for (const [at, bus] of parents.entries()) {
    surplusMw[bus] = surplusMw[bus].map((mw, t) => mw + schedule.surplusMw[buses + at][t]);
  }
  return {
    ...found,
    schedule: { ...schedule, shedMw: schedule.shedMw.slice(0, buses), surplusMw },
    prices: prices.slice(0, buses),
  };
}
