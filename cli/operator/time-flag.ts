import { formatTime, HOUR_MS, MINUTE_MS, parseTime } from '../../shared/operations/time.ts';

/** A time as the API takes it. `now`, `+90m` and `-2h` count from this machine's clock. */
export function timeFlag(flag: string, text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (text === 'now') return formatTime(Date.now());
  const [, count, unit] = /^([-+]\d{1,6}(?:\.\d+)?)(m|h)$/.exec(text) ?? [];
  if (!unit) return formatTime(parseTime(text, flag));
  return formatTime(Date.now() + Number(count) * (unit === 'h' ? HOUR_MS : MINUTE_MS));
}
