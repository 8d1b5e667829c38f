import { TUNING } from '../admm/tuning.ts';
import type { Settings } from '../grid/solution.ts';

/** The proven gap at which no further search is tried. */
export const searchGapOf = (settings: Settings, warm: boolean): number =>
  settings.searchGap ?? settings.gap * (warm ? TUNING.warmSearchGapFactor : TUNING.searchGapFactor);
