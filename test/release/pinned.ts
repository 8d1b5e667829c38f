import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** What users wrote by hand. */
export const INPUTS = fileURLToPath(new URL('fixtures/inputs/', import.meta.url));
/** What the release made of it, as `capture.ts` recorded. These files are never regenerated or edited. */
export const RELEASE = fileURLToPath(new URL('fixtures/0.1.0/', import.meta.url));

export const pinned = (name) => JSON.parse(readFileSync(RELEASE + name, 'utf8'));

/** The stored grid's first step, and the hour after it at which the release stopped. */
export const at = (hour) => Date.parse('2027-01-15T00:00:00Z') + hour * 3_600_000;
export const LAST_HOUR = 1.5;

export const KEYED_STUDY = [
  'POST',
  '/grids/north/runs',
  { gap: 0.05, outages: ['l2'] },
  { 'idempotency-key': 'first-study' },
];

/** The path of each key in a JSON value with its type, such as `Summary.regions[].name: string`. */
export function shapeOf(value, path = '') {
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  if (Array.isArray(value)) return [...new Set(value.flatMap((entry) => shapeOf(entry, `${path}[]`)))];
  return Object.entries(value).flatMap(([key, entry]) => shapeOf(entry, path ? `${path}.${key}` : key));
}

/** What `now` no longer has of `then`. A release may add, and may not take away. */
export const lost = (then, now) => then.filter((entry) => !now.includes(entry));
