import type { Option } from 'commander';
import { CASE_FLAGS, solverOptions } from '../flags.ts';

/** These say how a case is read or where it is solved, which a stack does not ask. */
const LOCAL_FLAGS = ['--workers', ...CASE_FLAGS];

const KEYS: Record<string, string> = {
  timeLimit: 'timeLimitSeconds',
  slowHalf: 'slowHalfSeconds',
  jitter: 'jitterSeconds',
};

/** The flags of `solve` with no defaults, so that only what the user gives is sent. */
export function settingOptions(): Option[] {
  return solverOptions()
    .filter(({ long = '' }) => !LOCAL_FLAGS.includes(long))
    .map((option) => option.default(undefined));
}

/** The API's key for a flag, such as `--time-limit` or `limit-mw`. */
export function keyOfFlag(flag: string): string {
  const name = flag.replace(/^--/, '').replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(KEYS, name) ? KEYS[name] : name;
}

/** Those of `settingOptions` that were given, by the API's keys. */
export function givenSettings(flags: object): Record<string, unknown> {
  const names = settingOptions().map((option) => option.attributeName());
  const given = Object.entries(flags).filter(([name, value]) => names.includes(name) && value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [keyOfFlag(name), value]));
}
