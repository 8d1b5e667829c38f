import type { Case, Reserve, Series } from '../../grid/case.ts';
import { LIMITS } from '../limits.ts';
import type { Warnings } from '../messages.ts';
import type { NameIndex } from '../names.ts';
import { record } from '../records.ts';
import { optional, type Reader, referenceTo } from '../values.ts';
import { type Horizon, requireOrdered } from './horizon.ts';

/** The lists whose elements others refer to by name. */
export type Named = 'buses' | 'lines' | 'reserves';

/** What the reader of an element may need from the rest of the file. */
export interface Reading {
  horizon: Horizon;
  names: Record<Named | 'units', NameIndex>;
  /** The thermal and then the profiled units. Empty, as are their names, until they have been read. */
  units: readonly { bus: number; isThermal: boolean }[];
  /** Empty until they have been read, which is before any resource. */
  reserves: readonly Reserve[];
  /** Version 0.2 has one unnamed reserve, which every unit holds unless it opts out. */
  reserveOpenToAll: boolean;
  /** For a reserve that gives no penalty. */
  shortfallPenalty: number;
  warnings: Warnings;
}

/** What the manual says of a key. */
export interface KeyNotes {
  /** Its default in words, where that is no plain value. */
  otherwise?: string;
  note?: string;
  /** Added by this project to UnitCommitment.jl's format. */
  own?: true;
  /** Accepted, and left out of the manual's table. */
  unlisted?: true;
}

/** One key of the native format: how it is read, how it is written, and what the manual says. */
export interface Key<T, Context = Reading> extends KeyNotes {
  name: string;
  perStep?: true;
  /** Absent, as is `otherwise`, where the key is required. */
  fallback?: unknown;
  reader(context: Context): Reader<T>;
  /** Undefined leaves the key out. */
  write(value: T, grid: Case): unknown;
}

interface Options<T> extends KeyNotes {
  fallback?: T;
  /** Left out of a written file while it has its default, so that a case which does not use it opens in older tools. */
  rare?: true;
}

export type Keys = Record<string, Key<unknown>>;
export type Fields<K> = {
  [Field in keyof K]: K[Field] extends { reader(context: never): Reader<infer T> } ? T : never;
};
export type Warn = (message: string) => void;

/** One type of element in the native format. The reader, the writer and the manual's tables all come from it. */
export interface Schema<Element, K extends Keys = Keys> {
  section: string;
  /** Its `Type`, in a section that holds several. The first of a section is the default, unless `typeRequired`. */
  type?: string;
  typeRequired?: true;
  /** What a message calls one. */
  noun: string;
  /** The section is this project's own. */
  own?: true;
  /** The section is left out of a written file while it is empty. */
  rare?: true;
  keys: K;
  /** Checks and repairs what involves several keys. */
  toElement(fields: Fields<K>, context: Reading, warn: Warn): Omit<Element, 'name'>;
  toFields(element: Element, grid: Case): Partial<Fields<K>>;
}

/** JSON has no infinity, so "no limit" is written as the number that is read back as none. */
const bounded = <T>(value: T) =>
  typeof value === 'number' ? Math.min(Math.max(value, -LIMITS.magnitude), LIMITS.magnitude) : value;

export const compact = <T>(values: Series<T>) =>
  values.every((value) => value === values[0]) ? bounded(values[0]) : values.map(bounded);

const isLeftOut = <T>(value: T, { fallback, rare }: Options<T>) =>
  value === fallback && (rare || value === Infinity || value === -Infinity);

/** A key with one value. */
export function single<T>(name: string, read: Reader<T>, options: Options<T> = {}): Key<T, unknown> {
  const { fallback } = options;
  return {
    name,
    ...options,
    reader: () => (fallback === undefined ? read : optional(read, fallback)),
    write: (value) => (isLeftOut(value, options) ? undefined : bounded(value)),
  };
}

/** A key that may be absent, and then has no value. */
export const maybe = <T>(name: string, read: Reader<T>, notes: KeyNotes = {}): Key<T | undefined, unknown> =>
  single(name, optional(read), { otherwise: 'none', ...notes });

/** A key that is checked and then changes nothing. */
export const passedOver = (name: string, read: Reader<unknown>): Key<unknown, unknown> =>
  single(name, read, { unlisted: true });

/** A key with one value, or a list with one for each step. */
export function series<T>(
  name: string,
  read: Reader<T>,
  options: Options<T> = {},
): Key<Series<T>, { horizon: Horizon }> {
  return {
    name,
    ...options,
    perStep: true,
    reader: ({ horizon }) => horizon.series(read, options.fallback),
    write: (values) => (values.every((value) => isLeftOut(value, options)) ? undefined : compact(values)),
  };
}

/** The same key, with no value where it is absent: for a default that depends on other keys. */
export const orAbsent = <T, Context>(key: Key<T, Context>, otherwise: string): Key<T | undefined, Context> => ({
  ...key,
  otherwise,
  reader: (context) => optional(key.reader(context)),
});

/** A key that names a bus, a line or a reserve. Its value is that element's index. */
export const reference = (name: string, list: Named, notes: KeyNotes = {}): Key<number> => ({
  name,
  ...notes,
  reader: ({ names }) => referenceTo(names[list]),
  write: (index, grid) => grid[list][index].name,
});

/** Reads an object with these keys, and gives each value under its field. It may also have those of `others`. */
export function fieldsReader<Context, K extends Record<string, Key<unknown, Context>>>(
  keys: K,
  context: Context,
  others: Record<string, Reader<unknown>> = {},
): Reader<Fields<K>> {
  const entries = Object.entries(keys);
  const read = record({ ...others, ...Object.fromEntries(entries.map(([, key]) => [key.name, key.reader(context)])) });
  return (value) => {
    const values = read(value);
    const fields: Record<string, unknown> = {};
    for (const [field, { name }] of entries) fields[field] = values[name];
    return fields as Fields<K>;
  };
}

export function writeFields<K extends Keys>(keys: K, fields: Partial<Fields<K>>, grid: Case): Record<string, unknown> {
  const given = Object.entries(keys).filter(([field]) => fields[field] !== undefined);
  return Object.fromEntries(given.map(([field, key]) => [key.name, key.write(fields[field], grid)]));
}

/** Refuses a minimum above its maximum, by the file's own keys. */
export function requireRange<Field extends string>(
  keys: Record<NoInfer<Field>, { name: string }>,
  fields: Record<NoInfer<Field>, Series>,
  low: Field,
  high: Field,
): void {
  const [lowKey, highKey] = [keys[low].name, keys[high].name];
  requireOrdered({ [lowKey]: fields[low], [highKey]: fields[high] }, lowKey, highKey);
}
