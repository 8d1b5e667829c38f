import type { StopCause, Summary } from '../grid/solution.ts';

const WORDS: Record<StopCause, string> = {
  gap: 'because the requested gap was proven',
  'no-gain': 'because further search found no cheaper schedule',
  time: 'because the time limit was reached',
  interrupt: 'because the run was interrupted',
  'silent-region': 'because a region fell silent',
};

/** The words that follow "stopped". Several regions stop at the search gap, which is wider than `gap` by default. */
export function whyStopped(cause: StopCause, { gap, settings }: Pick<Summary, 'gap' | 'settings'>): string {
  const isSearchGap = cause === 'gap' && gap !== null && gap > settings.gap + 1e-6;
  return isSearchGap ? 'because the search gap (--search-gap) was proven' : WORDS[cause];
}

/** Beyond this, the user should know that a much cheaper schedule has not been ruled out. */
const WIDE_GAP = 0.01;

/** The warning, if any, for a wide proven gap, with what can be done about it. */
export function gapWarnings({
  gap,
  stoppedBy,
  regions,
}: {
  gap: number | null;
  stoppedBy: StopCause;
  regions: readonly unknown[];
}): string[] {
  if (gap === null || gap <= WIDE_GAP) return [];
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
  return [
    `The proven gap is ${(100 * gap).toFixed(2)}%, so a schedule up to that much cheaper has not been ruled out. ${remedies[stoppedBy]}`,
  ];
}
