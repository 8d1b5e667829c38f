import type { Case, Partition } from '../grid/case.ts';
import { regionsByBus } from '../grid/public-grid.ts';

export interface SplitOptions {
  /** Also pool the reserves that only one region's units can hold. */
  poolAll?: boolean;
}

const AT_A_BUS = ['thermal', 'profiled', 'flexibleLoads', 'storage'] as const;

/** The indices, in the whole case, of one region's elements. Its reserves include the pooled ones. */
export type Members = Record<
  'buses' | 'lines' | 'dcLines' | 'interfaces' | 'reserves' | (typeof AT_A_BUS)[number],
  readonly number[]
>;

/** Where each element of a case goes when it is split. */
export interface Layout {
  regionOf: number[];
  members: Members[];
  /** What belongs to no one region. */
  shared: Pick<Members, 'lines' | 'dcLines' | 'interfaces' | 'reserves'>;
}

const SHARED = -1;

export const indicesWhere = <T>(elements: readonly T[], holds: (element: T) => boolean): number[] =>
  elements.flatMap((element, index) => (holds(element) ? [index] : []));

/** The one region among these, if there is just one. */
const soleOwner = (regions: readonly number[]) => (new Set(regions).size === 1 ? regions[0] : SHARED);

export function layoutOf(grid: Case, partition: Partition, { poolAll = false }: SplitOptions = {}): Layout {
  const regionOf = regionsByBus(partition);
  const ownerOfLink = ({ from, to }: { from: number; to: number }) =>
    regionOf[from] === regionOf[to] ? regionOf[from] : SHARED;
  const lines = grid.lines.map(ownerOfLink);
  const dcLines = grid.dcLines.map(ownerOfLink);
  const interfaces = grid.interfaces.map((limits) => soleOwner(limits.lines.map(({ line }) => lines[line])));
  const reserves = poolAll ? grid.reserves.map(() => SHARED) : reserveOwners(grid, regionOf);
  const ownedBy = (region: number) => {
    const own = (owners: number[]) => indicesWhere(owners, (owner) => owner === region);
    return {
      lines: own(lines),
      dcLines: own(dcLines),
      interfaces: own(interfaces),
      reserves: indicesWhere(reserves, (owner) => owner === region || owner === SHARED),
    };
  };
  const members = partition.map(({ buses }, region): Members => {
    const own = (elements: readonly { bus: number }[]) => indicesWhere(elements, ({ bus }) => regionOf[bus] === region);
    return {
      ...ownedBy(region),
      buses,
      thermal: own(grid.thermal),
      profiled: own(grid.profiled),
      flexibleLoads: own(grid.flexibleLoads),
      storage: own(grid.storage),
    };
  });
  return { regionOf, members, shared: ownedBy(SHARED) };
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
