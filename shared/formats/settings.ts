import { InputError } from '../errors.ts';
import { DEFAULT_SETTINGS as defaults } from '../grid/default-settings.ts';
import type { Settings } from '../grid/solution.ts';
import { within } from './messages.ts';
import { record } from './records.ts';
import { nonNegative, numberWhere, oneOf, optional, positive, type Reader, wholeNumber } from './values.ts';

const fraction = numberWhere('a fraction from 0 up to 1 (0.001 is 0.1%)', (gap) => gap >= 0 && gap <= 1);

const READERS = {
  mode: optional(oneOf('async', 'sync', 'central'), defaults.mode),
  coupling: optional(oneOf('shared', 'tie-line'), defaults.coupling),
  method: optional(oneOf('tieline', 'paper')),
  maxIterations: optional(numberWhere('a whole number, 1 or more', (count) => Number.isInteger(count) && count > 0)),
  contingencies: optional(oneOf('on', 'off'), defaults.contingencies),
  gap: optional(fraction, defaults.gap),
  searchGap: optional(fraction),
  timeLimitSeconds: optional(positive, defaults.timeLimitSeconds),
  seed: optional(wholeNumber, defaults.seed),
  slowHalfSeconds: optional(nonNegative, defaults.slowHalfSeconds),
  jitterSeconds: optional(nonNegative),
  alpha: optional(positive),
  beta: optional(positive),
  rho: optional(positive),
} satisfies Record<keyof Settings, unknown>;

export const SETTING_NAMES = Object.keys(READERS);

const readOptions = record(READERS, 'option');

export const readSettings: Reader<Settings> = (value) => {
  const { method, maxIterations, searchGap, jitterSeconds, alpha, beta, rho, ...settings } = readOptions(value ?? {});
  if (maxIterations && method !== 'paper')
    throw new InputError('"maxIterations" bounds only the method "paper", which was not chosen');
  if (method === 'paper' && settings.mode === 'central')
    throw new InputError('the method "paper" iterates among regions, so it has no mode "central"');
  return {
    ...settings,
    ...(method === 'paper' && { coupling: 'tie-line' }),
    ...(method && { method }),
    ...(maxIterations && { maxIterations }),
    ...(searchGap !== undefined && { searchGap }),
    ...(jitterSeconds && { jitterSeconds }),
    ...(alpha && { alpha }),
    ...(beta && { beta }),
    ...(rho && { rho }),
  };
};

/** Checks `solve`'s options and fills in the defaults. `source` names where they came from, for messages. */
export function parseSettings(value: unknown, source: string): Settings {
  return within(source, () => readSettings(value));
}
