import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../../shared/grid/partition.ts';
import { highsLoader } from '../../../shared/model/highs.ts';
import { replay } from '../../../shared/study/replay.ts';

export const highs = highsLoader();

/** One seeded run on the simulated clock, so that a failure repeats exactly. */
export function run(
  grid,
  { regions = Math.min(2, grid.buses.length), partition, warmStart, replay: options, ...settings } = {},
) {
  const problem = {
    grid,
    partition: partition ?? partitionGrid(grid, regions),
    settings: { ...DEFAULT_SETTINGS, ...settings },
    warmStart,
  };
  return replay(problem, { highs, iterationMs: 10, faults: { jitterMs: 20 }, ...options });
}

export const solve = async (grid, settings = {}) => (await run(grid, settings)).solution;
