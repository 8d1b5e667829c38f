import { InputError } from '../errors.ts';
import { Cell, withPlace } from './cell.ts';
import { LIMITS } from './limits.ts';
import { locate, quote } from './messages.ts';
import { fold, type NameIndex } from './names.ts';

/** Turns a value from a file into a checked one, or throws an `InputError` with the cause. Callers add the place. */
export type Reader<T> = (value: unknown) => T;

export function mismatch(wanted: string, value: unknown): never {
  throw new InputError(value === undefined ? 'it is missing' : `expected ${wanted}, found ${describe(value)}`);
}

function describe(value: unknown): string {
  if (value instanceof Cell) return describe(value.text);
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

const asNumber = (value: unknown) => (value instanceof Cell ? value.numberOrText : value);
const asText = (value: unknown) => (value instanceof Cell ? value.text : value);

export function numberWhere(wanted: string, holds: (value: number) => boolean): Reader<number> {
  return (given) => {
    const value = asNumber(given);
    if (typeof value !== 'number' || !holds(value)) return mismatch(wanted, value);
    return Math.abs(value) <= LIMITS.magnitude ? value : mismatch(`${wanted} no larger than 1e15`, value);
  };
}

export const finite = numberWhere('a number', Number.isFinite);
export const nonNegative = numberWhere('a number of 0 or more', (value) => value >= 0);
export const positive = numberWhere('a number above 0', (value) => value > 0);
export const wholeNumber = numberWhere('a whole number of 0 or more', (value) => Number.isInteger(value) && value >= 0);

/** An upper limit. Files spell "none" as a huge number. */
export const limit: Reader<number> = (given) => {
  const value = asNumber(given);
  return typeof value === 'number' && value >= LIMITS.magnitude ? Infinity : nonNegative(value);
};

/** A limit that may have either sign, and so be none in either direction. */
export const signedLimit: Reader<number> = (given) => {
  const value = asNumber(given);
  return typeof value === 'number' && Math.abs(value) >= LIMITS.magnitude ? Math.sign(value) * Infinity : finite(value);
};

export const flag: Reader<boolean> = (given) => {
  const value = given instanceof Cell ? given.flagOrText : given;
  return typeof value === 'boolean' || value === 0 || value === 1 ? Boolean(value) : mismatch('true or false', value);
};

export const text: Reader<string> = (given) => {
  const value = asText(given);
  return typeof value === 'string' ? value : mismatch('text', value);
};

/** Buses are often numbered, and people then leave out the quotes. */
export const name: Reader<string> = (given) => {
  const value = asText(given);
  return typeof value === 'string' || Number.isFinite(value) ? String(value) : mismatch('a name', value);
};

export const anything: Reader<unknown> = (value) => value;

export const referenceTo =
  (known: NameIndex): Reader<number> =>
  (value) =>
    known.indexOf(name(value));

export function oneOf<const T extends string>(...choices: T[]): Reader<T> {
  return (given) => {
    const value = asText(given);
    const choice = choices.find((one) => typeof value === 'string' && fold(value) === fold(one));
    return choice ?? mismatch(choices.map(quote).join(' or '), value);
  };
}

/** An absent or null value gives `fallback`. */
export function optional<T>(read: Reader<T>): Reader<T | undefined>;
export function optional<T, F>(read: Reader<T>, fallback: F): Reader<T | F>;
export function optional<T, F>(read: Reader<T>, fallback?: F): Reader<T | F | undefined> {
  return (value) => (value === undefined || value === null ? fallback : read(value));
}

const refusing = new WeakSet<Reader<unknown>>();

/** Marks the reader of a key that is refused wherever it says anything, so that the key is never suggested. */
export function refused<T>(read: Reader<T>): Reader<T> {
  const marked: Reader<T> = (value) => read(value);
  refusing.add(marked);
  return marked;
}

export const isRefused = (read: Reader<unknown>): boolean => refusing.has(read);

/** Refuses any value but null, an empty list or none. */
export function notModelled(what: string): Reader<undefined> {
  return refused(
    optional((value) => {
      if (Array.isArray(value) && value.length === 0) return undefined;
      throw new InputError(`${what} are not modelled`);
    }),
  );
}

export function listOf<T>(read: Reader<T>, itemName = 'entry'): Reader<T[]> {
  return (value) => {
    if (value instanceof Cell) return listInCell(value, read);
    if (!Array.isArray(value)) return mismatch('a list', value);
    return value.map((item, index) => {
      try {
        return read(item);
      } catch (error) {
        throw locate(error, withPlace(`${itemName} ${index + 1}`, item));
      }
    });
  };
}

/** A name may have a comma in it, so the whole text is tried first. */
function listInCell<T>(cell: Cell, read: Reader<T>): T[] {
  try {
    return [read(cell)];
  } catch {
    return cell.items.map((item) => read(item));
  }
}

/** A list with one entry for each step. */
export function perStep<T>(steps: number, read: Reader<T>): Reader<T[]> {
  const readList = listOf(read, 'step');
  return (value) => {
    if (Array.isArray(value) && value.length !== steps) {
      throw new InputError(`the list has length ${value.length}, but the number of steps is ${steps}`);
    }
    return readList(value);
  };
}
