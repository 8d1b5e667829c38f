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

export const KEPT_WARNING =
  'The run was cut short with nothing cheaper than the plan in force, so it keeps that schedule.';
