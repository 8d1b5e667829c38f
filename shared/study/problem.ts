import { sizeOfCase } from '../admm/size.ts';
import type { Case, Partition } from '../grid/case.ts';
import type { Amendments, SearchName, Settings, WarmStart } from '../grid/solution.ts';
import { type Spread, spreadUnits } from './spread.ts';

/** What someone who holds the whole case asks a run to solve. */
export interface Problem {
  /** With its amendments already applied. The engine drops the contingencies itself when they are off. */
  grid: Case;
  partition: Partition;
  settings: Settings;
  amendments?: Amendments;
  warmStart?: WarmStart;
  /** A refinement will follow if the gap is wide, so one round is enough. */
  refinable?: boolean;
  /** For the benchmark that measures what each is worth. */
  withoutSearches?: SearchName[];
}

/** A study hides no reserve from its own coordinator, and pooled rows keep the regions' programs small. */
export const STUDY_SPLIT = { poolAll: true };

/** The case and the regions that a run really solves. */
export function asSolved({ grid, partition, settings }: Problem): Spread {
  const solved = settings.contingencies === 'off' ? { ...grid, contingencies: [] } : grid;
  if (settings.mode === 'central') {
    return { grid: solved, partition: [{ name: 'central', buses: [...grid.buses.keys()] }], parents: [] };
  }
  const isSharedOut = partition[0].automatic && !sizeOfCase(grid).fitsOneProgram;
  return isSharedOut ? spreadUnits(solved, partition) : { grid: solved, partition, parents: [] };
}
