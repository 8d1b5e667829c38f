import type { Case, Partition } from '../grid/case.ts';
import type { Party, Seams } from '../grid/seams.ts';

export interface SplitOptions {
  /** Also pool the reserves that only one region's units can hold. */
  poolAll?: boolean;
}

/** The indices, in the whole case, of one region's elements. */
export type Members = Record<'buses' | 'lines' | 'reserves' | (typeof AT_A_BUS)[number], readonly number[]>;

const AT_A_BUS = ['thermal', 'profiled', 'flexibleLoads', 'storage'] as const;

const indicesWhere = <T>(elements: readonly T[], holds: (element: T, index: number) => boolean) =>
  elements.flatMap((element, index) => (holds(element, index) ? [index] : []));

const positions = (indices: readonly number[]) => {
  const positionOf = new Map(indices.map((index, position) => [index, position]));
  return (index: number) => positionOf.get(index) ?? -1;
};

export function layoutOf(grid: Case, partition: Partition, { poolAll = false }: SplitOptions = {}) {
  const regionOf = new Int32Array(grid.buses.length);
  for (const [region, { buses }] of partition.entries()) for (const bus of buses) regionOf[bus] = region;
  const holders = grid.reserves.map(() => new Set<number>());
  for (const { bus, reserves } of grid.thermal) for (const reserve of reserves) holders[reserve].add(regionOf[bus]);
  const isPooled = holders.map((regions) => poolAll || regions.size !== 1);
  const members = partition.map(({ buses }, region): Members => {
    const own = (kind: (typeof AT_A_BUS)[number]) =>
      indicesWhere<{ bus: number }>(grid[kind], ({ bus }) => regionOf[bus] === region);
    return {
      buses,
      lines: indicesWhere(grid.lines, ({ from, to }) => regionOf[from] === region && regionOf[to] === region),
      reserves: indicesWhere(holders, (regions, reserve) => isPooled[reserve] || regions.has(region)),
      thermal: own('thermal'),
      profiled: own('profiled'),
      flexibleLoads: own('flexibleLoads'),
      storage: own('storage'),
    };
  });
  const ties = indicesWhere(grid.lines, ({ from, to }) => regionOf[from] !== regionOf[to]);
  return { members, ties, pooled: indicesWhere(isPooled, Boolean) };
}

export function splitCase(
  grid: Case,
  partition: Partition,
  options?: SplitOptions,
): { seams: Seams; parties: Party[] } {
  const { members, ties, pooled } = layoutOf(grid, partition, options);
  const ends = new Set(ties.flatMap((line) => [grid.lines[line].from, grid.lines[line].to]));
  const boundaries = partition.map(({ buses }) => buses.filter((bus) => ends.has(bus)));
  const lost = (lines: readonly number[]) => {
    const lineAt = positions(lines);
    return grid.contingencies.map(({ name, line }) => ({ name, line: lineAt(line) })).filter(({ line }) => line >= 0);
  };
  const wired = (lines: readonly number[], busAt: (bus: number) => number) =>
    lines.map((index) => grid.lines[index]).map((line) => ({ ...line, from: busAt(line.from), to: busAt(line.to) }));
  const { steps, stepMinutes, balancePenalty } = grid;
  const seams: Seams = {
    steps,
    stepMinutes,
    balancePenalty,
    parties: partition.map(({ name }) => name),
    boundary: boundaries.flatMap((buses, party) => buses.map((bus) => ({ party, name: grid.buses[bus].name }))),
    ties: wired(ties, positions(boundaries.flat())),
    contingencies: lost(ties),
    reserves: pooled.map((reserve) => grid.reserves[reserve]),
    interfaces: [],
  };
  const parties = members.map((own, region): Party => {
    const [busAt, reserveAt] = [positions(own.buses), positions(own.reserves)];
    const moved = <T extends { bus: number }>(elements: T[], indices: readonly number[]) =>
      indices.map((index) => ({ ...elements[index], bus: busAt(elements[index].bus) }));
    return {
      grid: {
        steps,
        stepMinutes,
        balancePenalty,
        buses: own.buses.map((bus) => grid.buses[bus]),
        lines: wired(own.lines, busAt),
        contingencies: lost(own.lines),
        reserves: own.reserves.map((reserve) => grid.reserves[reserve]),
        thermal: moved(grid.thermal, own.thermal).map((unit) => ({ ...unit, reserves: unit.reserves.map(reserveAt) })),
        profiled: moved(grid.profiled, own.profiled),
        flexibleLoads: moved(grid.flexibleLoads, own.flexibleLoads),
        storage: moved(grid.storage, own.storage),
        warnings: [],
      },
      boundary: boundaries[region].map(busAt),
      pooled: pooled.map(reserveAt),
      interfaceLines: [],
      sealed: [],
    };
  });
  return { seams, parties };
}
