import { InputError } from '../../errors.ts';
import { quote, within } from '../messages.ts';
import { record } from '../records.ts';
import { anything, finite, name, nonNegative, numberWhere, optional, positive } from '../values.ts';
import { Horizon } from './horizon.ts';

export const DEFAULT_BALANCE_PENALTY = 1000;

export const stepLength = numberWhere(
  'a number of minutes that divides 60',
  (minutes) => Number.isInteger(minutes) && minutes > 0 && 60 % minutes === 0,
);

function version(value: unknown): string {
  const given = name(value);
  if (/^0\.[2345](\.\d+)?$/.test(given.trim())) return given;
  throw new InputError(`version ${quote(given)} is not supported; versions 0.2 to 0.5 are`);
}

const readKeys = record({
  Version: optional(version),
  'Time horizon (h)': optional(positive),
  'Time horizon (min)': optional(positive),
  'Time (h)': optional(positive),
  'Time step (min)': optional(stepLength, 60),
  'Power balance penalty ($/MW)': anything,
  'Reserve shortfall penalty ($/MW)': optional(finite),
  // A file holds one scenario, which is then certain, whatever its weight.
  'Scenario name': optional(name),
  'Scenario weight': optional(positive),
});

export function readParameters(value: unknown) {
  const keys = readKeys(value);
  const hours = [keys['Time horizon (h)'], keys['Time (h)']];
  const lengths = [keys['Time horizon (min)'], ...hours.map((h) => h && h * 60)].filter((given) => given !== undefined);
  if (lengths.length === 0) throw new InputError('"Time horizon (h)" is missing');
  if (new Set(lengths).size > 1) throw new InputError(`the time horizon is given as ${lengths.join(' and ')} minutes`);
  const horizon = new Horizon(lengths[0], keys['Time step (min)']);
  const balancePenalty = within('"Power balance penalty ($/MW)"', () =>
    horizon.series(nonNegative, DEFAULT_BALANCE_PENALTY)(keys['Power balance penalty ($/MW)']),
  );
  return { horizon, balancePenalty, shortfallPenalty: keys['Reserve shortfall penalty ($/MW)'] };
}
