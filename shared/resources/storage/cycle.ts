import type { Case } from '../../grid/case.ts';
import { withAttainableLevels, withLastLevelsFolded } from './levels.ts';
import type { StorageUnit } from './unit.ts';

/** Each cyclic store as an ordinary one that starts from its initial level, and need not come back to it. */
export const withOpenCycles = (grid: Case): Case =>
  grid.storage.some(({ cyclic }) => cyclic)
    ? { ...grid, storage: grid.storage.map((unit) => (unit.cyclic ? { ...unit, cyclic: false } : unit)) }
    : grid;

/**
 * On a rolling horizon a level is a fact, and no choice. A store that is cyclic in `whole` starts the window from the
 * level that it has, and must end it with the initial level that the case gives, or as near as it can get. That target
 * is the same for every run, so the store cannot be run down a little at a time.
 */
export function withCycleTargets(window: Case, whole: Case): Case {
  const withTarget = (unit: StorageUnit, { cyclic, initialLevelMwh }: StorageUnit) => {
    if (!cyclic) return unit;
    const folded = withLastLevelsFolded(unit);
    const last = window.steps - 1;
    const lastMinLevelMwh = Math.min(initialLevelMwh, folded.maxLevelMwh[last]);
    return withAttainableLevels({ ...folded, cyclic: false, lastMinLevelMwh }, window.stepMinutes, last);
  };
  return { ...window, storage: window.storage.map((unit, at) => withTarget(unit, whole.storage[at])) };
}
