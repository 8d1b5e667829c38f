import { InputError } from '../../errors.ts';
import type { Warnings } from '../messages.ts';
import { mismatch } from '../values.ts';

export const DAY_MINUTES = 24 * 60;
const ISO_TIME =
  /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[-+]\d\d(?::?\d\d)?)?)?$/i;
const CLOCK_TIME = /(?:^|[\sT])(\d\d?):(\d\d)(?::00)?\s?([ap]m)?$/i;

/** Clocks change on a Sunday before this hour: in March or April, and from September to November. */
const LATEST_CHANGE_HOUR = 4;
const CHANGE_MONTHS = [3, 4, 9, 10, 11];
const CLOCK_CHANGE_HINT = '; if that is a clock change, give the times with their offsets, as 2030-10-27T02:00+01:00';

export interface Moment {
  minutes: number;
  /** A time of day, which starts again after midnight. Its date, if it has one, may leap. */
  wraps?: boolean;
  /** A date and time with no offset, counted as if it were UTC. */
  isLocal?: boolean;
}

/** Of a date such as 01/02/2024, which can be read two ways, only the time of day is used. */
export function clockMoment(cell: string): Moment {
  const [, year, month, day, hours = '0', rest = ':00', offset] = ISO_TIME.exec(cell) ?? [];
  const zone = /^[-+]/.test(offset) ? offset.padEnd(5, '0') : 'Z';
  const epochMs = Date.parse(`${year}-${month}-${day}T${hours.padStart(2, '0')}${rest}${zone}`);
  if (year && Number.isFinite(epochMs)) return { minutes: Math.round(epochMs / 60_000), isLocal: !offset };
  const [, shown, minutes, half] = CLOCK_TIME.exec(cell) ?? mismatch('a time such as 13:00 or 2030-01-31T13:00', cell);
  const hour = half ? (Number(shown) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(shown);
  return { minutes: 60 * hour + Number(minutes), wraps: true };
}

const isAtNight = ({ minutes }: Moment) => minutes % DAY_MINUTES <= 60 * LATEST_CHANGE_HOUR;

function mayFollowClockChange(moment: Moment): boolean {
  const date = new Date(moment.minutes * 60_000);
  const isChangeDay = date.getUTCDay() === 0 && CHANGE_MONTHS.includes(date.getUTCMonth() + 1);
  return moment.isLocal === true && isChangeDay && isAtNight(moment);
}

/** The even spacing of the times, in minutes. Local times may repeat or skip one hour in the night that clocks change. */
export function stepLength(starts: (Moment & { line: number })[], warnings: Warnings): number {
  const gaps = starts.slice(1).map((moment, last) => {
    const gap = moment.minutes - starts[last].minutes;
    if (!moment.wraps || (moment.isLocal && Math.abs(gap) <= 120)) return { moment, minutes: gap };
    if (moment.isLocal)
      warnings.add('Days of the profile that do not follow each other were joined', `line ${moment.line}`);
    return { moment, minutes: ((gap % DAY_MINUTES) + DAY_MINUTES) % DAY_MINUTES };
  });
  const isStep = ({ minutes }: { minutes: number }) => minutes > 0 && minutes <= 60;
  const stepMinutes = gaps.find((gap) => isStep(gap) || !mayFollowClockChange(gap.moment))?.minutes ?? 60;
  let changedAt = -Infinity;
  for (const { moment, minutes } of gaps) {
    const isHourOff = [60, DAY_MINUTES - 60].includes(Math.abs(minutes - stepMinutes));
    if (
      Math.abs(minutes - stepMinutes) === 60 &&
      mayFollowClockChange(moment) &&
      moment.minutes > changedAt + DAY_MINUTES
    ) {
      warnings.add('Local times an hour out of step were read as a clock change', `line ${moment.line}`);
      changedAt = moment.minutes;
      continue;
    }
    const fault = faultOf(minutes, stepMinutes);
    const mayBeChange = (isHourOff || minutes === 0) && (moment.wraps || moment.isLocal) && isAtNight(moment);
    if (fault) throw new InputError(`line ${moment.line}: ${fault}${mayBeChange ? CLOCK_CHANGE_HINT : ''}`);
  }
  return stepMinutes;
}

function faultOf(minutes: number, stepMinutes: number): string | undefined {
  if (minutes === 0) return 'this time is given twice';
  if (minutes < 0) return 'this time is earlier than the one before it';
  if (minutes !== stepMinutes)
    return `this step is ${minutes} minutes after the last, but the first is ${stepMinutes} long`;
  return 60 % minutes === 0 ? undefined : `a step of ${minutes} minutes does not divide an hour`;
}
