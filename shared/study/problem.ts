import type { Case, Partition } from '../grid/case.ts';
import type { Amendments, Settings, WarmStart } from '../grid/solution.ts';

/** What someone who holds the whole case asks a run to solve. */
export interface Problem {
  /** With its amendments already applied. The engine drops the contingencies itself when they are off. */
  grid: Case;
  partition: Partition;
  settings: Settings;
  amendments?: Amendments;
  warmStart?: WarmStart;
}

/** A study hides no reserve from its own coordinator, and pooled rows keep the regions' programs small. */
export const STUDY_SPLIT = { poolAll: true };

/** The case and the regions that a run really solves. */
export function asSolved({ grid, partition, settings }: Problem): { grid: Case; partition: Partition } {
  return {
    grid: settings.contingencies === 'off' ? { ...grid, contingencies: [] } : grid,
    partition: settings.mode === 'central' ? [{ name: 'central', buses: grid.buses.map((_, bus) => bus) }] : partition,
  };
}
