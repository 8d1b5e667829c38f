import { InputError } from '../../errors.ts';
import type { Case } from '../../grid/case.ts';
import type { Scenario } from '../../grid/scenarios.ts';
import { quote, within } from '../messages.ts';
import { anything, finite, name, nonNegative, numberWhere, positive } from '../values.ts';
import { Horizon } from './horizon.ts';
import { penalty } from './penalty-key.ts';
import { fieldsReader, maybe, orAbsent, series, single, writeFields } from './schema.ts';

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

export const PARAMETER_KEYS = {
  version: maybe('Version', version),
  hours: maybe('Time horizon (h)', positive, { note: 'This or one of the next two is required.' }),
  minutes: maybe('Time horizon (min)', positive),
  olderHours: maybe('Time (h)', positive),
  stepMinutes: single('Time step (min)', stepLength, { fallback: 60, note: 'Divides 60.' }),
  costHours: orAbsent(
    series('Step weight (h)', positive, {
      own: true,
      note: "The hours that a step's costs stand for, in prices per MWh.",
    }),
    "the step's length",
  ),
  balancePenalty: series('Power balance penalty ($/MW)', nonNegative, {
    fallback: DEFAULT_BALANCE_PENALTY,
    note: 'For load shed, and for surplus spilled.',
  }),
  shortfallPenalty: maybe('Reserve shortfall penalty ($/MW)', finite, { note: 'For a reserve that gives no penalty.' }),
  scenario: orAbsent(
    maybe('Scenario name', name, { note: 'Where several cases are the scenarios of one.' }),
    "the file's name",
  ),
  weight: orAbsent(
    maybe('Scenario weight', positive, { note: "Over the sum of all, it is the scenario's probability." }),
    '1',
  ),
};

// A series can be read only once the other keys have given the steps.
const { balancePenalty: balanceKey, costHours: weightKey } = PARAMETER_KEYS;
const readFields = fieldsReader(
  { ...PARAMETER_KEYS, balancePenalty: single(balanceKey.name, anything), costHours: single(weightKey.name, anything) },
  undefined,
);

export function readParameters(value: unknown) {
  const fields = readFields(value);
  const inMinutes = [fields.minutes, ...[fields.hours, fields.olderHours].map((hours) => hours && hours * 60)];
  const lengths = inMinutes.filter((given) => given !== undefined);
  if (lengths.length === 0) throw new InputError(`"${PARAMETER_KEYS.hours.name}" is missing`);
  if (new Set(lengths).size > 1) throw new InputError(`the time horizon is given as ${lengths.join(' and ')} minutes`);
  const horizon = new Horizon(lengths[0], fields.stepMinutes);
  const balancePenalty = within(quote(balanceKey.name), () => balanceKey.reader({ horizon })(fields.balancePenalty));
  const costHours = within(quote(weightKey.name), () => weightKey.reader({ horizon })(fields.costHours));
  return { horizon, costHours, balancePenalty, shortfallPenalty: penalty(fields.shortfallPenalty ?? -1) };
}

export function writeParameters(grid: Case, scenario?: Scenario): Record<string, unknown> {
  const { steps, stepMinutes, costHours, balancePenalty } = grid;
  const minutes = steps * stepMinutes;
  const length = minutes % 60 === 0 ? { hours: minutes / 60 } : { minutes };
  return writeFields(
    PARAMETER_KEYS,
    {
      version: '0.4',
      ...length,
      stepMinutes,
      costHours,
      balancePenalty,
      scenario: scenario?.name,
      weight: scenario?.weight,
    },
    grid,
  );
}
