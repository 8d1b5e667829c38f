import { InputError } from '../errors.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import type { Case, Partition } from './case.ts';
import { cutGraph, type Graph } from './graph-cut.ts';
import { type Adjacency, adjacencyOf, findIslands } from './islands.ts';

/** What a bus adds to the work of a region's program, counted in thermal units. */
const BUS_WORK = 0.02;

interface Group {
  buses: number[];
  work: number;
}

/** A grid gets a region for each so many units, up to the most, beyond which reading the neighbours outgrows solving. */
export const UNITS_PER_REGION = 16;
export const MOST_REGIONS = 48;

export function defaultRegionCount({ buses, thermal }: Case): number {
  const fewest = buses.length >= 24 ? 3 : 2;
  return Math.min(buses.length, MOST_REGIONS, Math.max(fewest, Math.round(thermal.length / UNITS_PER_REGION)));
}

/**
 * Cuts the grid into regions of like work with few tie lines, the same way each time. Each region is connected,
 * unless there are more islands than regions: the small islands then join the regions with the least work.
 * An energy limit, too, may move buses to a region that they do not touch.
 */
export function partitionGrid(grid: Case, count = defaultRegionCount(grid)): Partition {
  const busCount = grid.buses.length;
  if (!Number.isInteger(count) || count < 1 || count > busCount) {
    throw new InputError(
      `Cannot make ${count} regions: give a whole number from 1 to ${busCount}, the number of buses.`,
    );
  }
  const work = workByBus(grid);
  const groupOf = (buses: number[]): Group => ({ buses, work: buses.reduce((sum, bus) => sum + work[bus], 0) });
  const adjacency = adjacencyOf(busCount, grid.lines, (line) => grid.lines[line].susceptance !== 0);
  const islands = membersOf(findIslands(adjacency).islandOf).map(groupOf);
  islands.sort((a, b) => b.work - a.work);
  const counts = apportion(islands, count);
  const regions = islands.flatMap(({ buses }, island) => {
    if (counts[island] === 0) return [];
    const parts = cutGraph(graphOf(buses, adjacency, work), counts[island]);
    return membersOf(parts).map((nodes) => groupOf(nodes.map((node) => buses[node])));
  });
  for (const island of islands.filter((_, at) => counts[at] === 0)) {
    const lightest = regions.reduce((a, b) => (b.work < a.work ? b : a));
    for (const bus of island.buses) lightest.buses.push(bus);
    lightest.work += island.work;
  }
  return withLimitsWhole(grid, regions)
    .map(({ buses }) => buses.sort((a, b) => a - b))
    .sort((a, b) => a[0] - b[0])
    .map((buses, region) => ({ name: `region-${region + 1}`, buses }));
}

/** The buses of an energy limit's units all go to one region, so there may be fewer regions. */
function withLimitsWhole({ buses, energyLimits }: Case, regions: readonly Group[]): Pick<Group, 'buses'>[] {
  const links = energyLimits.flatMap(({ units }) => units.map(({ bus }) => ({ from: units[0].bus, to: bus })));
  const { islandOf, firstBuses } = findIslands(adjacencyOf(buses.length, links, () => true));
  const regionOf: number[] = [];
  for (const [region, own] of regions.entries()) for (const bus of own.buses) regionOf[bus] = region;
  return membersOf(islandOf.map((island) => regionOf[firstBuses[island]])).flatMap((own) => [{ buses: own }]);
}

/** One region for each area of the source file. */
export function partitionByAreas(grid: Case): Partition {
  const areas = new Map<string, number[]>();
  grid.buses.forEach(({ name, area }, bus) => {
    if (area === undefined) {
      throw new InputError(`Cannot use areas as regions: the case gives bus ${JSON.stringify(name)} no area.`);
    }
    if (!areas.has(area)) areas.set(area, []);
    areas.get(area)?.push(bus);
  });
  return [...areas].map(([area, buses]) => ({ name: `area-${area}`, buses }));
}

/** The lines whose ends lie in different regions. */
export function tieLines(grid: Pick<Case, 'buses' | 'lines'>, partition: Partition): number[] {
  const regionOf = new Int32Array(grid.buses.length);
  partition.forEach(({ buses }, region) => {
    for (const bus of buses) regionOf[bus] = region;
  });
  return grid.lines.flatMap(({ from, to }, line) => (regionOf[from] === regionOf[to] ? [] : [line]));
}

function workByBus(grid: Case): number[] {
  const work = grid.buses.map(() => BUS_WORK);
  for (const resource of RESOURCES) {
    for (const element of elementsOf(grid, resource)) work[resource.buses(element)[0]] += resource.work;
  }
  return work;
}

/** The indices that carry each label, for labels 0, 1, 2 and so on. */
function membersOf(labels: ArrayLike<number>): number[][] {
  const members: number[][] = [];
  for (let index = 0; index < labels.length; index++) {
    members[labels[index]] ??= [];
    members[labels[index]].push(index);
  }
  return members;
}

/** Regions by island: one each if there are enough, then each further one where it carries the most work. */
function apportion(islands: readonly Group[], count: number): number[] {
  const least = count >= islands.length ? 1 : 0;
  const counts = islands.map((): number => least);
  const claim = (at: number) => (counts[at] < islands[at].buses.length ? islands[at].work / (counts[at] + 1) : 0);
  for (let given = least * islands.length; given < count; given++) {
    counts[counts.reduce((best, _, at) => (claim(at) > claim(best) ? at : best), 0)]++;
  }
  return counts;
}

function graphOf(buses: readonly number[], adjacency: Adjacency, work: readonly number[]): Graph {
  const nodeOf = new Map(buses.map((bus, node) => [bus, node]));
  const links = buses.map((here) => {
    const edges = new Map<number, number>();
    for (const { bus } of adjacency[here]) {
      const node = nodeOf.get(bus) ?? 0;
      edges.set(node, (edges.get(node) ?? 0) + 1);
    }
    return edges;
  });
  return { weights: buses.map((bus) => work[bus]), links };
}
