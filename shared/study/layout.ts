import type { Case, Partition } from '../grid/case.ts';
import { regionsByBus } from '../grid/public-grid.ts';
import type { ResourceList } from '../resources/fields.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';

export interface SplitOptions {
  /** Also pool the reserves that only one region's units can hold. */
  poolAll?: boolean;
}

/** The indices, in the whole case, of one region's elements. Its reserves include the pooled ones. */
export type Members = Record<'buses' | 'lines' | 'interfaces' | 'reserves' | ResourceList, readonly number[]>;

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
  const ownedBy = (region: number) => {
    const own = (owners: number[]) => indicesWhere(owners, (owner) => owner === region);
    return {
      ...(Object.fromEntries(resources.map(({ list, owners }) => [list, own(owners)])) as Record<
        ResourceList,
        number[]
      >),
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
function reserveOwners({ reserves, thermal }: Case, regionOf: readonly number[]): number[] {
  const rootOf = (reserve: number): number => {
    const { parent } = reserves[reserve];
    return parent === undefined ? reserve : rootOf(parent);
  };
  const holders = reserves.map((): number[] => []);
  for (const unit of thermal) for (const reserve of unit.reserves) holders[rootOf(reserve)].push(regionOf[unit.bus]);
  return reserves.map((_, reserve) => soleOwner(holders[rootOf(reserve)]));
}
