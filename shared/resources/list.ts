import { dcLine } from './dc-line/index.ts';
import type { Element } from './element.ts';
import { energyLimit } from './energy-limit/index.ts';
import type { ResourceLists } from './fields.ts';
import { flexibleLoad } from './flexible-load/index.ts';
import { lineLoss } from './line-loss/index.ts';
import { profiled } from './profiled/index.ts';
import type { Resource } from './resource.ts';
import { storage } from './storage/index.ts';
import { thermal } from './thermal/index.ts';

/** Every kind of resource. Thermal units come first, so that their statuses lead a region's, and a limit follows its units. */
const KINDS = [thermal, profiled, storage, flexibleLoad, dcLine, lineLoss, energyLimit] as const;

/** For code that treats all kinds alike. Each must be handed only the elements of its own list. */
export const RESOURCES = KINDS as unknown as readonly Resource[];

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
