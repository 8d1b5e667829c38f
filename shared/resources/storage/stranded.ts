import type { Case } from '../../grid/case.ts';
import { Network, networksByStep } from '../../grid/network.ts';
import type { StepOutage } from '../../grid/solution.ts';
import { elementsOf, RESOURCES } from '../list.ts';
import { levelSwingMwh, withAttainableLevels, withLastLevelsFolded } from './levels.ts';
import type { StorageUnit } from './unit.ts';

/**
 * A store cannot be counted on to charge while an outage cuts it off from most of its supply, or leaves less than it
 * draws. Its minimum level is then eased, and its cycle opened. `grid` has its outages applied. Other stores are returned as given.
 */
export function easeStrandedStores(grid: Case, outages: readonly StepOutage[]): StorageUnit[] {
  if (grid.storage.length === 0) return grid.storage;
  const intact = new Network(grid.buses.length, grid.lines);
  const stranded = networksByStep(grid).map((network, step) => {
    const amended = outages.some(({ fromStep, untilStep }) => fromStep <= step && step < untilStep);
    const [leftMw, wholeMw] = [network, intact].map((islands) => supplyByIsland(grid, islands, step));
    const tied = new Set(grid.tiedBuses?.map((bus) => network.islandOf[bus]));
    return grid.storage.map(({ bus, charge }) => {
      if (tied.has(network.islandOf[bus])) return false;
      const supplyMw = leftMw[network.islandOf[bus]];
      return amended && (supplyMw < charge.maxMw[step] || supplyMw <= wholeMw[intact.islandOf[bus]] / 2);
    });
  });
  return grid.storage.map((unit, at) => withSureLevels(unit, grid.stepMinutes, (step) => stranded[step][at]));
}

/** From everything but stores, which may be empty, and virtual transactions. */
function supplyByIsland(grid: Case, { islandOf, islandCount }: Network, step: number): Float64Array {
  const supplyMw = new Float64Array(islandCount);
  for (const resource of RESOURCES.filter(({ list }) => list !== 'storage')) {
    for (const element of elementsOf(grid, resource).filter(({ virtual }) => !virtual)) {
      const islands = resource.buses(element).map((bus) => islandOf[bus]);
      const mw = resource.supplyMw(element, step);
      // A link within one island brings it nothing.
      if (new Set(islands).size < islands.length) continue;
      for (const [end, island] of islands.entries()) supplyMw[island] += mw[end];
    }
  }
  return supplyMw;
}

/** The outage may have come unannounced, so all that is sure is a store at its lowest, which then loses charge. */
export function withSureLevels(
  unit: StorageUnit,
  stepMinutes: number,
  isStranded: (step: number) => boolean,
): StorageUnit {
  const folded = withLastLevelsFolded(unit);
  const lowestMwh = unit.minLevelMwh.reduce((a, b) => Math.min(a, b), unit.initialLevelMwh);
  let sureMwh = Infinity;
  const minLevelMwh = folded.minLevelMwh.map((mwh, step) => {
    const kept = 1 - unit.lossFactor[step];
    if (isStranded(step)) sureMwh = kept * Math.min(sureMwh, lowestMwh);
    else if (sureMwh < Infinity) sureMwh = kept * sureMwh + levelSwingMwh(unit, step, stepMinutes).upMwh;
    return Math.min(mwh, sureMwh);
  });
  if (minLevelMwh.every((mwh, step) => mwh === folded.minLevelMwh[step])) return unit;
  const eased = { ...folded, minLevelMwh, cyclic: false };
  return unit.cyclic ? withAttainableLevels(eased, stepMinutes) : eased;
}
