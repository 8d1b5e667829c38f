import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const FIXTURES = fileURLToPath(new URL('fixtures/', import.meta.url));
/** What users wrote by hand. */
export const INPUTS = join(FIXTURES, 'inputs/');
/** Among the inputs: the case with every kind of element, of which the first release could read only some. */
export const WIDE_CASE = 'wide-case.json';

/** In sync mode a run of this case takes a fifth of the iterations, which keeps the tests quick. */
export const LATER_INPUTS = { caseFile: WIDE_CASE, settings: { mode: 'sync' }, flags: '--mode sync --gap 0.2' };
const FIRST_INPUTS = { caseFile: 'case.json', settings: {}, flags: '--gap 0.05' };

function releaseNamed(name) {
  const folder = join(FIXTURES, name);
  const pinned = (file) => JSON.parse(readFileSync(join(folder, file), 'utf8'));
  return { name, folder, pinned, ...(name === '0.1.0' ? FIRST_INPUTS : LATER_INPUTS) };
}

/** What each release made of the inputs, as `capture.ts` recorded. These files are never regenerated or edited. */
export const RELEASES = readdirSync(FIXTURES)
  .filter((name) => name !== 'inputs')
  .map(releaseNamed);

/** Those that had the feature which this file or folder records. */
export const releasesWith = (path) => RELEASES.filter(({ folder }) => existsSync(join(folder, path)));

/** The stored grid's first step, and the hour after it at which the release stopped. */
export const at = (hour) => Date.parse('2027-01-15T00:00:00Z') + hour * 3_600_000;
export const time = (hour) => new Date(at(hour)).toISOString();
export const LAST_HOUR = 1.5;

export const keyedStudy = (settings) => [
  'POST',
  '/grids/north/runs',
  { gap: 0.05, outages: ['l2'], ...settings },
  { 'idempotency-key': 'first-study' },
];

export const KEYED_DERATING = [
  'POST',
  '/grids/west/outages',
  { generators: ['base'], limitMw: 50, reason: 'a fouled condenser' },
  { 'idempotency-key': 'first-derating' },
];

/** The path of each key in a JSON value with its type, such as `Summary.regions[].name: string`. */
export function shapeOf(value, path = '') {
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  if (Array.isArray(value)) return [...new Set(value.flatMap((entry) => shapeOf(entry, `${path}[]`)))];
  return Object.entries(value).flatMap(([key, entry]) => shapeOf(entry, path ? `${path}.${key}` : key));
}

/** Which rows a run had to watch, how its trace went, and whether a series of its seams varies are its own affair. */
export const keysOf = ({ 'Row prices': _prices, Trace: _trace, ...result }) =>
  shapeOf(result)
    .filter((path) => !path.startsWith('Summary.warnings'))
    .map((path) => (path.startsWith('Seams.') ? path.replace('[]:', ':') : path));

/** A plan has entries in these lists only if the hour gave cause for them. */
export const planKeysOf = (plan) =>
  keysOf(plan).filter((path) => !/^(changes\.\w+|staleBecause|forecastIds)\[/.test(path));

/** What `now` no longer has of `then`. A release may add, and may not take away. */
export const lost = (then, now) => then.filter((entry) => !now.includes(entry));
