import type { PriceQuality } from '../grid/solution.ts';

const ROUGH =
  'The prices are rough: they have not passed the test of being the duals of this schedule, and may be far from them. ' +
  'Do not settle payments on them.';

/** The warning, if any, that goes wherever these prices are shown. */
export const priceWarnings = ({ priceQuality }: { priceQuality?: PriceQuality }): string[] =>
  priceQuality === 'rough' ? [ROUGH] : [];
