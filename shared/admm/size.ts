/**
 * Every choice that goes by size. The size of a case is judged where it is held, and that of a run once, from what the
 * regions say as it opens. Sizes are in unit-steps: units times time steps.
 */

import type { Case } from '../grid/case.ts';
import type { Steps } from '../grid/scenarios.ts';
import { horizonOf, scenarioCount } from '../grid/scenarios.ts';
import type { Opening, System } from '../protocol/terms.ts';

const MOST = {
  /** With no regions given, a grid of up to this size is solved sooner as one program. Ten buses count as a unit. */
  unitStepsAsOne: 800,
  /** Up to this size, the units in doubt can be solved again as one program in a few times the run's own time. */
  unitStepsRefined: 12_000,
  /** In a larger region, a response in a trial takes as long as a whole round, and gains less. */
  unitStepsOnTrial: 400,
  /** A region that is alone and has no more open statuses than this goes straight to its full branch and bound. */
  statusesUnsearched: 1500,
  /** Among more regions, a forced change seldom meets the one region that could answer it. */
  regionsOnTrial: 6,
  /** Beyond this many, the regions' rounding errors average out, and the gaps between their units' costs are narrow. */
  regionsSearched: 12,
};

export function sizeOfCase(grid: Steps & Pick<Case, 'buses' | 'thermal' | 'storage'>) {
  const { buses, thermal, storage, steps } = grid;
  const unitSteps = (thermal.length + storage.length + buses.length / 10) * steps;
  return {
    fitsOneProgram: unitSteps <= MOST.unitStepsAsOne,
    fitsRefinement: unitSteps <= MOST.unitStepsRefined,
    decidesQuickly: thermal.length * horizonOf(grid) * Math.sqrt(scenarioCount(grid)) <= MOST.unitStepsOnTrial,
  };
}

export const needsFirstSearch = (openStatuses: number): boolean => openStatuses > MOST.statusesUnsearched;

export const sizeOfRun = (openings: readonly Opening[]): System['size'] => ({
  hasManyRegions: openings.length > MOST.regionsSearched,
  suitsTrials: openings.length <= MOST.regionsOnTrial && openings.every(({ decidesQuickly }) => decidesQuickly),
});
