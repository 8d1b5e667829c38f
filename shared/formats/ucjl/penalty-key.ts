import type { Series } from '../../grid/case.ts';
import { finite, type Reader } from '../values.ts';
import { compact, type Key, series } from './schema.ts';

/** In a file a negative penalty makes a rule hard. In a case an infinite one does. */
export const penalty: Reader<number> = (value) => (finite(value) < 0 ? Infinity : finite(value));

export const penaltyKey = (name: string, fallback: number): Key<Series> => ({
  ...series(name, penalty, { fallback, note: 'Negative makes it hard.' }),
  write: (values) =>
    values.every((value) => value === Infinity) && fallback === Infinity
      ? undefined
      : compact(values.map((value) => (value === Infinity ? -1 : value))),
});
