import { InputError } from '../shared/errors.ts';
import { within } from '../shared/formats/messages.ts';
import { SETTING_NAMES } from '../shared/formats/settings.ts';
import { unknownName } from '../shared/formats/suggest.ts';
import { listOf, mismatch, numberWhere, type Reader, text } from '../shared/formats/values.ts';

type Checks = Record<string, Reader<unknown>>;

/** Checked where it is used: by a file's reader, or by `parseSettings`. */
const later = () => {};
const count = numberWhere('a whole number, 1 or more', (value) => Number.isInteger(value) && value >= 1);

const CASE_OPTIONS: Checks = { profile: later, units: later };

const SOLVE_OPTIONS: Checks = {
  ...CASE_OPTIONS,
  ...Object.fromEntries(SETTING_NAMES.map((key) => [key, later])),
  regions: (value) => typeof value !== 'number' || count(value),
  outages: listOf(text),
  warmStart: later,
  workers: count,
  onProgress: (value) => typeof value === 'function' || mismatch('a function', value),
  signal: (value) => value instanceof AbortSignal || mismatch('an AbortSignal', value),
};

/** The types do not bind a caller in JavaScript, and a misspelt option must not pass for a default. */
const checker = (checks: Checks) => (options: object) =>
  within('options', () => {
    for (const [key, value] of Object.entries(options)) {
      if (!Object.hasOwn(checks, key)) throw new InputError(unknownName('option', key, Object.keys(checks)));
      if (value !== undefined) within(`"${key}"`, () => checks[key](value));
    }
  });

export const checkCaseOptions = checker(CASE_OPTIONS);
export const checkSolveOptions = checker(SOLVE_OPTIONS);
