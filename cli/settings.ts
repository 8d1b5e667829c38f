import { InputError } from '../shared/errors.ts';
import { parseSettings } from '../shared/formats/settings.ts';
import type { Settings } from '../shared/grid/solution.ts';
import type { SolverFlags } from './flags.ts';

export function settingsFrom(flags: SolverFlags): Settings {
  const { timeLimit: timeLimitSeconds, slowHalf: slowHalfSeconds, jitter: jitterSeconds } = flags;
  const { mode, coupling, contingencies, gap, searchGap, seed, alpha, beta, rho, method, maxIterations } = flags;
  try {
    const solving = { mode, contingencies, gap, searchGap, timeLimitSeconds, seed };
    return parseSettings(
      { ...solving, coupling, slowHalfSeconds, jitterSeconds, alpha, beta, rho, method, maxIterations },
      'the command line',
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.message.replace(/"(\w+)"/, (_, key) => flagOf(key)),
      { cause: error },
    );
  }
}

/** `timeLimitSeconds` is `--time-limit` to the user. */
const flagOf = (key: string) =>
  `--${key
    .replace(/Seconds$/, '')
    .replace(/[A-Z]/g, '-$&')
    .toLowerCase()}`;
