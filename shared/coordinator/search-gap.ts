import { TUNING } from '../admm/tuning.ts';
import type { Settings } from '../grid/solution.ts';

/** The proven gap at which no further search is tried. By default it is wider where a search `isDear`. */
export const searchGapOf = (settings: Settings, isDear: boolean): number =>
  settings.searchGap ?? settings.gap * (isDear ? TUNING.wideSearchGapFactor : TUNING.searchGapFactor);
