import { sizeOfCase } from '../admm/size.ts';
import type { Case, Partition } from '../grid/case.ts';
import { partitionGrid } from '../grid/partition.ts';

/** The name of the one region that a small grid gets. */
export const WHOLE_GRID = 'whole-grid';

/** Regions for a user who gives none. They only share out the work, so a grid that one program solves sooner gets one. */
export function defaultPartition(grid: Case): Partition {
  const regions = sizeOfCase(grid).fitsOneProgram
    ? [{ name: WHOLE_GRID, buses: [...grid.buses.keys()] }]
    : partitionGrid(grid);
  return regions.map((region) => ({ ...region, automatic: true }));
}

/** The regions for one horizon of a case. Automatic ones go by the horizon's size, and not by the whole file's. */
export function partitionForWindow(partition: Partition, window: Case): Partition {
  // A party's problem has no regions.
  const first = partition.at(0);
  return first?.automatic && (first.name === WHOLE_GRID) !== sizeOfCase(window).fitsOneProgram
    ? defaultPartition(window)
    : partition;
}
