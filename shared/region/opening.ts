import { sizeOfCase } from '../admm/size.ts';
import { isLimited } from '../admm/system.ts';
import { clamp, coarse, sum } from '../admm/vectors.ts';
import { capacityByBus, costScale } from '../model/aggregates.ts';
import type { Opening } from '../protocol/terms.ts';
import type { Territory } from './territory.ts';

/** Steps in each doubling. A load is only a starting point, and a capacity only a weight. */
const LOAD_RESOLUTION = 16;
const CAPACITY_RESOLUTION = 8;

export const coarseCapacityMw = ({ own }: Pick<Territory, 'own'>): number[] =>
  capacityByBus(own).map((mw) => coarse(mw, CAPACITY_RESOLUTION));

export function openingOf(territory: Territory): Opening {
  const { grid } = territory.party;
  const loadMw = new Float64Array(grid.steps);
  for (const bus of grid.buses) for (let t = 0; t < grid.steps; t++) loadMw[t] += bus.loadMw[t];
  const capacityMw = sum(coarseCapacityMw(territory));
  // Trade brings a region's load factor towards the system's, which is not known yet.
  const loadFactor = clamp(sum(loadMw) / grid.steps / capacityMw || 0, 0.35, 0.75);
  return {
    equivalents: [...new Set(territory.interiors)].map((interior) => interior.equivalent()),
    equivalentByStep: territory.interiors.map(({ id }) => id),
    loadMw: loadMw.map((mw) => coarse(mw, LOAD_RESOLUTION)),
    capacityMw: coarse(capacityMw, CAPACITY_RESOLUTION),
    priceScale: costScale(territory.own, loadFactor),
    hasLimits: grid.interfaces.length + grid.losses.length > 0 || grid.lines.some(isLimited),
    decidesQuickly: sizeOfCase(grid).decidesQuickly,
    hasContingencies: grid.contingencies.length > 0,
  };
}
