import * as z from 'zod';
import { InputError } from '../errors.ts';
import { quote, within } from '../formats/messages.ts';
import { fold } from '../formats/names.ts';
import { members } from '../formats/records.ts';
import { unknownName } from '../formats/suggest.ts';
import { mismatch } from '../formats/values.ts';
import { readTime } from '../operations/time.ts';

/** The command's flags, where they differ from the API's names by more than their hyphens. */
const SYNONYMS = new Map([
  ['timelimit', 'timeLimitSeconds'],
  ['slowhalf', 'slowHalfSeconds'],
  ['jitter', 'jitterSeconds'],
  ['outage', 'outages'],
  ['horizonhours', 'horizon'],
]);

const squeeze = (name: string) => fold(name).replace(/[-_\s]/g, '');

/**
 * Checks named values against an object's schema, in which each `error` says what is expected. A name may be in any
 * letter case, with or without hyphens. An unknown one is refused: `shedule=off`, passed over, would plan every hour.
 */
export function validate<Schema extends z.ZodObject>(
  schema: Schema,
  given: unknown,
  keyKind: string,
): z.output<Schema> {
  const names = Object.keys(schema.shape);
  const values = new Map<string, unknown>();
  for (const [key, value] of given instanceof URLSearchParams ? given : members(given)) {
    const name = names.find((known) => squeeze(known) === squeeze(SYNONYMS.get(squeeze(key)) ?? key));
    if (name === undefined) throw new InputError(unknownName(keyKind, key, names));
    if (values.has(name)) throw new InputError(`the ${keyKind} ${quote(name)} is given twice`);
    values.set(name, value);
  }
  const { data, error } = schema.safeParse(Object.fromEntries(values), { reportInput: true });
  if (!error) return data;
  const [{ code, path, message, input }] = error.issues;
  const place = path.map((step) => (typeof step === 'number' ? `entry ${step + 1}` : quote(String(step))));
  return within(place.join(': '), () => {
    if (code === 'custom') throw new InputError(message);
    return mismatch(message, input);
  });
}

/** Text that one of the project's own readers turns into a value, with that reader's messages. */
export function textRead<T>(wanted: string, read: (text: string) => T) {
  return z.string({ error: wanted }).transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

/** Gives milliseconds. */
export const sentTime = textRead('an ISO 8601 time', readTime).meta({ format: 'date-time' });

const folded = (value: unknown) => (typeof value === 'string' ? fold(value) : value);
const digitsRead = (value: unknown) =>
  typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : folded(value);

export const choice = <const T extends readonly [string, ...string[]]>(...choices: T) =>
  z.preprocess(folded, z.enum(choices, { error: choices.map(quote).join(' or ') }));

export const wholeNumber = (least: number, most: number, error = `a whole number from ${least} to ${most}`) =>
  z.int({ error }).min(least, { error }).max(most, { error });

/** Also takes a number that is written as text, as in a query. */
export const written = <Schema extends z.ZodType>(schema: Schema) => z.preprocess(digitsRead, schema);

export const trueOrFalse = z.preprocess(
  (value) => (folded(value) === 'true' ? true : folded(value) === 'false' ? false : value),
  z.boolean({ error: '"true" or "false"' }),
);

/** A list of names, or one name. Elements are often numbered, and people then leave out the quotes. */
export const nameList = z.preprocess(
  (value) => [value].flat().map((name) => (typeof name === 'number' ? String(name) : name)),
  z.array(z.string({ error: 'a name' })),
);
