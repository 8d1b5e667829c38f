import { InputError } from '../errors.ts';
import { Cell, withPlace } from './cell.ts';
import { locate, quote, within } from './messages.ts';
import { fold, NameIndex } from './names.ts';
import { isRemark } from './remarks.ts';
import { unknownName } from './suggest.ts';
import { isRefused, mismatch, type Reader } from './values.ts';

type Shape = Record<string, Reader<unknown>>;
export type RecordOf<S extends Shape> = { [Key in keyof S]: ReturnType<S[Key]> };

/** The members of a JSON object, whether `parseJson` or a caller's own code made it. */
export const members: Reader<Map<string, unknown>> = (value) => {
  if (value instanceof Map) return value;
  if (value instanceof Cell)
    throw new InputError('give a column for each name, with that name in [brackets] behind this header');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return mismatch('an object', value);
  return new Map(Object.entries(value));
};

/** The keys that a misspelled one may be corrected to. */
export const usableKeys = (shape: Shape): string[] => Object.keys(shape).filter((key) => !isRefused(shape[key]));

/** An object with the keys of `shape`, in any letter case. Any other key is refused, unless it is a file's remark. */
export function record<S extends Shape>(shape: S, keyKind = 'key'): Reader<RecordOf<S>> {
  const keys = new NameIndex(keyKind, Object.keys(shape));
  return (value) => {
    const given = new Map<number, unknown>();
    for (const [key, member] of members(value)) {
      const index = keys.find(key);
      if (index === undefined) {
        if (keyKind === 'key' && isRemark(key)) continue;
        throw new InputError(unknownName(keyKind, key, usableKeys(shape)));
      }
      if (given.has(index)) throw new InputError(`${quote(keys.names[index])} is defined twice`);
      given.set(index, member);
    }
    const result: Record<string, unknown> = {};
    for (const [index, key] of keys.names.entries()) {
      try {
        result[key] = shape[key](given.get(index));
      } catch (error) {
        throw locate(error, withPlace(quote(key), given.get(index)));
      }
    }
    return result as RecordOf<S>;
  };
}

/** As `record`, but other keys are passed over: for a format that later versions may add to. */
export function openRecord<S extends Shape>(shape: S): Reader<RecordOf<S>> {
  const read = record(shape);
  const keys = new NameIndex('key', Object.keys(shape));
  return (value) => read(new Map([...members(value)].filter(([key]) => keys.find(key) !== undefined)));
}

/** One member, in any letter case: for the key that decides how the others are read. */
export function memberOf(value: unknown, key: string): unknown {
  const all = members(value);
  return all.get(key) ?? [...all.values()][new NameIndex('key', [...all.keys()]).find(key) ?? -1];
}

/** Reads each element of a section in the file's order, so that an error names the element. A remark is none. */
export function eachNamed<T>(
  kind: string,
  section: ReadonlyMap<string, unknown> | undefined,
  read: (value: unknown, name: string) => T,
): T[] {
  const elements = [...(section ?? [])].filter(([name, value]) => typeof value !== 'string' || !isRemark(name));
  return elements.map(([name, value]) => {
    try {
      return read(value, name);
    } catch (error) {
      throw locate(error, withPlace(`${kind} ${quote(name)}`, value));
    }
  });
}

/** An object that maps the names of known elements to values. Gives them by the element's index. */
export function byReference<T>(names: NameIndex, read: Reader<T>): Reader<Map<number, T>> {
  return (value) => {
    const given = members(value);
    const values = new Map<number, T>();
    for (const [name, member] of given) {
      const index = names.indexOf(name);
      if (values.has(index)) throw new InputError(`a ${names.kind} is given twice, in two spellings`);
      values.set(
        index,
        within(withPlace(`${names.kind} ${quote(name)}`, member), () => read(member)),
      );
    }
    return values;
  };
}

/** The object under a key in any letter case, or an empty one. */
export const sectionOf = (document: unknown, key: string): Map<string, unknown> =>
  members(memberOf(document, key) ?? new Map());

/** A copy without these keys, in any letter case. */
export function without(document: unknown, ...keys: string[]): Map<string, unknown> {
  const dropped = keys.map(fold);
  return new Map([...members(document)].filter(([key]) => !dropped.includes(fold(key))));
}
