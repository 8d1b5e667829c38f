import { InputError } from '../shared/errors.ts';
import { within } from '../shared/formats/messages.ts';
import { SETTING_NAMES } from '../shared/formats/settings.ts';
import { unknownName } from '../shared/formats/suggest.ts';
import { flag, listOf, mismatch, numberWhere, oneOf, type Reader, text } from '../shared/formats/values.ts';
import { RULES } from '../shared/settlement/statement.ts';
import { isPatience, PATIENCE_RANGE } from './parties/patience.ts';

/** What a case may need beside its file. */
export interface CaseOptions {
  /** Loads over time: a CSV file's or a workbook's path or bytes. */
  profile?: string | URL | Uint8Array;
  /** For MATPOWER or PSS/E: costs, ramps, minimum times and initial states, likewise. */
  units?: string | URL | Uint8Array;
  /** Forecasts with a `scenario` and a `weight` column, likewise. A list of cases gives scenarios too. */
  scenarios?: string | URL | Uint8Array;
  /** Makes a loss curve of each line's resistance, in a PyPSA network too. */
  losses?: boolean;
  /** Of the RTS-GMLC tables: where to begin, such as `2020-07-06`, and how many hours to take. */
  start?: string;
  hours?: number;
}

type Checks = Record<string, Reader<unknown>>;

/** Checked where it is used: by a file's reader, or by `parseSettings`. */
const later = () => {};
const count = numberWhere('a whole number, 1 or more', (value) => Number.isInteger(value) && value >= 1);

const CASE_OPTIONS: Checks = {
  profile: later,
  units: later,
  scenarios: later,
  losses: flag,
  start: text,
  hours: count,
};

const callback: Reader<unknown> = (value) => typeof value === 'function' || mismatch('a function', value);

const SPLIT_OPTIONS: Checks = { ...CASE_OPTIONS, regions: (value) => typeof value !== 'number' || count(value) };

const SETTINGS: Checks = Object.fromEntries(SETTING_NAMES.map((key) => [key, later]));

const RUN_OPTIONS: Checks = {
  outages: listOf(text),
  onProgress: callback,
  signal: (value) => value instanceof AbortSignal || mismatch('an AbortSignal', value),
};

const SOLVE_OPTIONS: Checks = {
  ...SPLIT_OPTIONS,
  ...SETTINGS,
  ...RUN_OPTIONS,
  warmStart: later,
  compare: flag,
  workers: count,
  settle: (value) => RULES.some((rule) => rule === value) || mismatch('"prices" or "savings"', value),
  seams: later,
  party: text,
};

const COORDINATE_OPTIONS: Checks = {
  ...SETTINGS,
  ...RUN_OPTIONS,
  mode: oneOf('async', 'sync'),
  keys: text,
  host: text,
  port: numberWhere('a port from 0 to 65535', (port) => Number.isInteger(port) && port >= 0 && port < 2 ** 16),
  tlsCert: later,
  tlsKey: later,
  behindProxy: flag,
  patienceSeconds: numberWhere(PATIENCE_RANGE, isPatience),
  onListening: callback,
  onJoin: callback,
};

const JOIN_OPTIONS: Checks = {
  ...CASE_OPTIONS,
  ...RUN_OPTIONS,
  key: later,
  ca: later,
  transcript: text,
  stateFolder: text,
};

/** The types do not bind a caller in JavaScript, and a misspelt option must not pass for a default. */
const checker =
  (checks: Checks, required?: string) =>
  (options: object = {}) =>
    within('options', () => {
      for (const [key, value] of Object.entries(options)) {
        if (!Object.hasOwn(checks, key)) throw new InputError(unknownName('option', key, Object.keys(checks)));
        if (value !== undefined) within(`"${key}"`, () => checks[key](value));
      }
      if (required && Reflect.get(options, required) === undefined)
        throw new InputError(`"${required}": it is missing`);
    });

export const checkCaseOptions = checker(CASE_OPTIONS);
export const checkSolveOptions = checker(SOLVE_OPTIONS);
export const checkSplitOptions = checker(SPLIT_OPTIONS);
export const checkCoordinateOptions = checker(COORDINATE_OPTIONS, 'keys');
export const checkJoinOptions = checker(JOIN_OPTIONS, 'key');
