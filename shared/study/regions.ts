import { TUNING } from '../admm/tuning.ts';
import type { Case, Partition } from '../grid/case.ts';
import { partitionGrid } from '../grid/partition.ts';

/** The name of the one region that a small grid gets. */
export const WHOLE_GRID = 'whole-grid';

/** Regions for a user who gives none. They only share out the work, so a grid that one program solves sooner gets one. */
export function defaultPartition(grid: Case): Partition {
  const regions = isSmall(grid) ? [{ name: WHOLE_GRID, buses: [...grid.buses.keys()] }] : partitionGrid(grid);
  return regions.map((region) => ({ ...region, automatic: true }));
}

/** The regions for one horizon of a case. Automatic ones go by the horizon's size, and not by the whole file's. */
export function partitionForWindow(partition: Partition, window: Case): Partition {
  // A party's problem has no regions.
  const first = partition.at(0);
  return first?.automatic && (first.name === WHOLE_GRID) !== isSmall(window) ? defaultPartition(window) : partition;
}

/** The size of a grid's one program. */
export const unitSteps = ({ buses, thermal, storage, steps }: Case): number =>
  (thermal.length + storage.length + buses.length / 10) * steps;

export const isSmall = (grid: Case): boolean => unitSteps(grid) <= TUNING.mostUnitStepsAlone;
