import { InputError } from '../errors.ts';
import { listNames, quote } from '../formats/messages.ts';
import type { Case, Partition } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { adjacencyOf, findIslands } from '../grid/islands.ts';
import { regionsByBus } from '../grid/public-grid.ts';
import { coveringReserves, parentsOf } from '../grid/reserves.ts';
import type { ResourceList } from '../resources/fields.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';

export interface SplitOptions {
  /** Also pool the reserves that only one region's units can hold. */
  poolAll?: boolean;
}

/** The indices, in the whole case, of one region's elements. Its reserves include the pooled ones. */
export type Members = Record<
  'buses' | 'lines' | 'interfaces' | 'reserves' | 'holders' | ResourceList,
  readonly number[]
>;

/** Where each element of a case goes when it is split. */
export interface Layout {
  regionOf: number[];
  members: Members[];
  /** What belongs to no one region. */
  shared: Omit<Members, 'buses'>;
}

const SHARED = -1;

const indicesWhere = <T>(elements: readonly T[], holds: (element: T) => boolean): number[] =>
  elements.flatMap((element, index) => (holds(element) ? [index] : []));

/** The one region among these, if there is just one. */
const soleOwner = (regions: readonly number[]) =>
  regions.length > 0 && regions.every((region) => region === regions[0]) ? regions[0] : SHARED;

export function layoutOf(grid: Case, partition: Partition, { poolAll = false }: SplitOptions = {}): Layout {
  const regionOf = regionsByBus(partition);
  const ownerAt = (buses: readonly number[]) => soleOwner(buses.map((bus) => regionOf[bus]));
  const lines = grid.lines.map(({ from, to }) => ownerAt([from, to]));
  const interfaces = grid.interfaces.map((limits) => soleOwner(limits.lines.map(({ line }) => lines[line])));
  const reserves = poolAll ? grid.reserves.map(() => SHARED) : reserveOwners(grid, regionOf);
  const resources = RESOURCES.map((resource) => ({
    list: resource.list,
    owners: elementsOf(grid, resource).map((element) => ownerAt(resource.buses(element))),
  }));
  const torn = grid.energyLimits.find(({ units }) => ownerAt(units.map(({ bus }) => bus)) === SHARED);
  if (torn) {
    const names = new Set(torn.units.map(({ bus }) => partition[regionOf[bus]].name));
    throw new InputError(
      `Energy limit ${quote(torn.name)} has units in regions ${listNames([...names])}, but one region must have them all. Give each its own limit, or draw other regions.`,
    );
  }
  const holders = holdersOf(grid).map(({ bus }) => regionOf[bus]);
  const ownedBy = (region: number) => {
    const own = (owners: number[]) => indicesWhere(owners, (owner) => owner === region);
    return {
      ...(Object.fromEntries(resources.map(({ list, owners }) => [list, own(owners)])) as Record<
        ResourceList,
        number[]
      >),
      holders: own(holders),
      lines: own(lines),
      interfaces: own(interfaces),
      reserves: indicesWhere(reserves, (owner) => owner === region || owner === SHARED),
    };
  };
  return {
    regionOf,
    members: partition.map(({ buses }, region) => ({ ...ownedBy(region), buses })),
    shared: ownedBy(SHARED),
  };
}

/** What is held for a reserve counts toward its parent, so a family of reserves stays together. */
function reserveOwners(grid: Case, regionOf: readonly number[]): number[] {
  const links = grid.reserves.flatMap((reserve, from) => parentsOf(reserve).map((to) => ({ from, to })));
  const familyOf = findIslands(adjacencyOf(grid.reserves.length, links, () => true)).islandOf;
  const holders = grid.reserves.map((): number[] => []);
  for (const { bus, reserves } of holdersOf(grid))
    for (const reserve of reserves) holders[familyOf[reserve]].push(regionOf[bus]);
  const owners = holders.map(soleOwner);
  // Any region's unit may be the one that is lost.
  for (const reserve of coveringReserves(grid.reserves)) {
    const family = familyOf[reserve];
    if (grid.thermal.some(({ bus }) => regionOf[bus] !== owners[family])) owners[family] = SHARED;
  }
  return grid.reserves.map((_, reserve) => owners[familyOf[reserve]]);
}
