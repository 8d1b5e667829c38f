import type { StopCause } from '../grid/solution.ts';

const WORDS: Record<StopCause, string> = {
  gap: 'because the requested gap was proven',
  'no-gain': 'because further search found no cheaper schedule',
  time: 'because the time limit was reached',
  interrupt: 'because the run was interrupted',
  'silent-region': 'because a region fell silent',
};

/** The words that follow "stopped". */
export const whyStopped = (cause: StopCause): string => WORDS[cause];
