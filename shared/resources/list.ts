import { type DcLine, dcLine } from './dc-line/index.ts';
import { type FlexibleLoad, flexibleLoad } from './flexible-load/index.ts';
import { type ProfiledUnit, profiled } from './profiled/index.ts';
import type { Element, Resource } from './resource.ts';
import { type StorageUnit, storage } from './storage/index.ts';
import { type ThermalUnit, thermal } from './thermal/index.ts';

/** Every kind of resource. Thermal units come first, so that their statuses lead a region's. */
const KINDS = [thermal, profiled, storage, flexibleLoad, dcLine] as const;

/** Their lists in a case. */
export interface ResourceLists {
  thermal: ThermalUnit[];
  profiled: ProfiledUnit[];
  storage: StorageUnit[];
  flexibleLoads: FlexibleLoad[];
  dcLines: DcLine[];
}

/** Their tables in a schedule. */
export type DecisionField =
  'on' | 'thermalMw' | 'profiledMw' | 'chargeMw' | 'dischargeMw' | 'spillMw' | 'flexibleMw' | 'dcFlowMw';

/** For code that treats all kinds alike. Each must be handed only the elements of its own list. */
export const RESOURCES = KINDS as unknown as readonly Resource[];

export type ResourceList = keyof ResourceLists;

/** The keys of a result that are about resources. */
export type ResourceKey = (typeof KINDS)[number]['decisions' | 'derived'][number]['key'];

export const elementsOf = (grid: ResourceLists, { list }: Pick<Resource, 'list'>): readonly Element[] => grid[list];

/** A list for each kind. `make` must give elements of the kind that it is asked about. */
export const listsOf = (make: (resource: Resource) => Element[]): ResourceLists =>
  Object.fromEntries(RESOURCES.map((resource) => [resource.list, make(resource)])) as unknown as ResourceLists;

export const mapResources = (
  grid: ResourceLists,
  change: (resource: Resource, element: Element) => Element,
): ResourceLists => listsOf((resource) => elementsOf(grid, resource).map((element) => change(resource, element)));
