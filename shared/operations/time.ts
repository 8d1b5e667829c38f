import { InputError } from '../errors.ts';
import { quote, within } from '../formats/messages.ts';
import { mismatch, type Reader } from '../formats/values.ts';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

const WANTED = 'an ISO 8601 time such as 2030-01-15T06:00:00Z or 2030-01-15T07:00:00+01:00';
/** A query string turns an unescaped `+` into a space, so a space may stand for it. */
const ISO_8601 =
  /^(\d{4})-?(\d\d)-?(\d\d)[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?(Z|[-+ ]\d\d(?::?\d\d)?)?$/i;

/** Milliseconds since 1970. `Date.parse` will not do: it reads local times, and takes 30 February for March. */
export const readTime: Reader<number> = (value) => {
  const match = typeof value === 'string' ? ISO_8601.exec(value.trim()) : null;
  if (!match) return mismatch(WANTED, value);
  const [text, year, month, day, hour, minute = '00', second = '00', fraction = '0', zone] = match;
  if (!zone) throw new InputError(`${quote(text)} has no offset from UTC; add Z, or one such as +01:00`);
  const clock = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
  const clockMs = Date.parse(`${clock}Z`);
  const digits = zone.replace(/\D/g, '');
  const [offsetHours, offsetMinutes] = [Number(digits.slice(0, 2)), Number(digits.slice(2))];
  if (Number.isNaN(clockMs) || !formatTime(clockMs).startsWith(clock) || offsetHours > 23 || offsetMinutes > 59) {
    throw new InputError(`there is no such time as ${quote(text)}`);
  }
  const offsetMs = (zone[0] === '-' ? -1 : 1) * (offsetHours * HOUR_MS + offsetMinutes * MINUTE_MS);
  return clockMs + Number(fraction.padEnd(3, '0').slice(0, 3)) - offsetMs;
};

export const parseTime = (text: unknown, label: string): number => within(label, () => readTime(text));

/** What a clock on the wall shows, as `2030-01-15T06:00`. The text may be a date alone, and its offset is dropped. */
export function clockTime(text: string, label: string): string {
  const timed = /^\d{4}-\d\d-\d\d$/.test(text.trim()) ? `${text.trim()}T00:00` : text.trim();
  const zone = ISO_8601.exec(timed)?.[8] ?? '';
  if (zone || !ISO_8601.test(timed)) parseTime(timed, label);
  return formatTime(parseTime(`${timed.slice(0, timed.length - zone.length)}Z`, label)).slice(0, 16);
}

export const hasOffset = (text: string): boolean => ISO_8601.exec(text.trim())?.[8] !== undefined;

export const formatTime = (ms: number): string => new Date(ms).toISOString();

/** The start of the hour that holds `ms`, with hours counted from `originMs`: by default, those of UTC. */
export const hourOf = (ms: number, originMs = 0): number => originMs + Math.floor((ms - originMs) / HOUR_MS) * HOUR_MS;

/** Where a run that starts now plans from. A case whose first step is at half past keeps its hours at half past. */
export const currentHour = (startMs: number, nowMs: number): number => Math.max(startMs, hourOf(nowMs, startMs));

/** Without an offset, the time is taken as it reads. */
export const instantOf = (text: string, label: string): number =>
  hasOffset(text) ? parseTime(text, label) : Date.parse(`${clockTime(text, label)}Z`);
