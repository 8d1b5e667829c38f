import type { StopCause } from '../grid/solution.ts';
import { dollars, percent } from '../report/format.ts';

/** What is known of a schedule's distance from the optimum. A party is told the `gap` alone, and has no bound. */
interface Proof {
  gap?: number | null;
  cost?: number | null;
  lowerBound?: number | null;
}

/** Beyond this, the user should know that a much cheaper schedule has not been ruled out. */
const WIDE_GAP = 0.01;

/** Dollars. A share of a smaller cost says nothing, and a smaller saving on it is not worth a warning. */
const NEAR_ZERO = 100;

/** As a share of the cost, or of $1 if that is less; null while nothing is proven. */
export const gapOf = (cost: number | null, lowerBound: number | null): number | null =>
  cost === null || lowerBound === null ? null : Math.max(cost - lowerBound, 0) / Math.max(Math.abs(cost), 1);

/** A run that is under way has a bound, and no gap yet. */
const shareOf = ({ gap, cost = null, lowerBound = null }: Proof) => gap ?? gapOf(cost, lowerBound);

/** The gap in dollars, where the cost is near zero, or is smaller than the gap. */
function dollarsOf({ cost = null, lowerBound = null }: Proof): number | undefined {
  if (cost === null || lowerBound === null) return undefined;
  const saving = Math.max(cost - lowerBound, 0);
  return Math.abs(cost) < Math.max(NEAR_ZERO, saving) ? saving : undefined;
}

/** A proven gap as it is shown everywhere: `0.031%`, or `$1.28` on a cost near zero. Undefined if none is proven. */
export function gapText(proof: Proof, decimals?: number): string | undefined {
  const [share, saving] = [shareOf(proof), dollarsOf(proof)];
  if (saving !== undefined) return dollars(saving);
  return share === null ? undefined : percent(share, decimals);
}

export const isWideGap = (proof: Proof): boolean =>
  (shareOf(proof) ?? 0) > WIDE_GAP && (dollarsOf(proof) ?? Infinity) > NEAR_ZERO;

type Ending = Proof & { stoppedBy?: StopCause; regions: readonly unknown[] };

/** What can be done about a wide gap. */
export function gapRemedy({ stoppedBy = 'gap', regions }: Ending): string {
  const remedies: Record<StopCause, string> = {
    gap: `Ask for a smaller ${regions.length > 1 ? '--search-gap' : '--gap'} to narrow it.`,
    time: 'A longer time limit would narrow it.',
    interrupt: 'Let the run finish to narrow it.',
    'silent-region': 'Run again with every region present.',
    'no-gain':
      regions.length > 1
        ? 'Where units are large against the load, prices prove little, and the schedule is usually much nearer than that. Whoever holds the whole case can settle it with --regions 1.'
        : 'The solver could not narrow it.',
  };
  return remedies[stoppedBy];
}

/** The warning, if any, for a wide proven gap. */
export function gapWarnings(ending: Ending): string[] {
  if (!isWideGap(ending)) return [];
  return [
    `The proven gap is ${gapText(ending, 2)}, so a schedule up to that much cheaper has not been ruled out. ${gapRemedy(ending)}`,
  ];
}
