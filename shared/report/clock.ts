import { DAY_MS, HOUR_MS, MINUTE_MS } from '../operations/time.ts';

/** Where times are told. */
export interface Zone {
  name: string;
  offsetMs(timeMs: number): number;
}

export const UTC: Zone = { name: 'UTC', offsetMs: () => 0 };

/** The zone that an ISO 8601 time was written in. */
export function zoneOf(time: string): Zone {
  const [, sign, hours = '00', minutes = '00'] = /[T ][\d:.,]+([-+])(\d\d):?(\d\d)?$/i.exec(time.trim()) ?? [];
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS);
  return offsetMs === 0 ? UTC : { name: `UTC${sign}${hours}:${minutes}`, offsetMs: () => offsetMs };
}

export function localZone(): Zone {
  return {
    name: Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'local time',
    offsetMs: (timeMs) => -new Date(timeMs).getTimezoneOffset() * MINUTE_MS,
  };
}

/** A wall clock's reading is kept as the UTC time that reads the same. */
const wallMs = (timeMs: number, zone: Zone) => Math.round(timeMs + zone.offsetMs(timeMs));
const timeOfDay = (wall: number) => new Date(wall).toISOString().slice(11, 16);
const dayAndMonth = (wall: number) => new Date(wall).toUTCString().slice(5, 11).replace(/^0/, '');

/** As `2030-01-15 07:00`. */
export function dateAndTime(timeMs: number, zone: Zone): string {
  return new Date(wallMs(timeMs, zone)).toISOString().slice(0, 16).replace('T', ' ');
}

const TICK_HOURS = [0.25, 0.5, 1, 2, 3, 4, 6, 12, 24, 48, 96, 168, 336, 720, 1440, 2880];

/** Tells the hours of a horizon as clock times. A horizon with no date starts at 00:00 of its day 1. */
export class Clock {
  private readonly isOneDay: boolean;

  constructor(
    readonly hours: number,
    private readonly startMs?: number,
    readonly zone: Zone = UTC,
  ) {
    this.isOneDay = Math.floor(this.wall(0) / DAY_MS) === Math.floor((this.wall(hours) - 1) / DAY_MS);
  }

  /** What every time is counted in, as a heading puts it in brackets. */
  get unit(): string {
    return this.startMs === undefined ? 'from the start' : this.zone.name;
  }

  /** The whole horizon, with its date if it has one. */
  get period(): string {
    if (this.startMs === undefined) return `${+this.hours.toFixed(2)} h`;
    const end = this.isOneDay ? this.at(this.hours) : dateAndTime(this.startMs + this.hours * HOUR_MS, this.zone);
    return `${dateAndTime(this.startMs, this.zone)} to ${end} ${this.zone.name}`;
  }

  /** The day is named only where the horizon has several. */
  at(hour: number): string {
    const time = timeOfDay(this.wall(hour));
    if (!this.isOneDay) return `${this.day(hour)} ${time}`;
    return hour > 0 && time === '00:00' ? '24:00' : time;
  }

  between(fromHour: number, untilHour: number): string {
    const sameDay = !this.isOneDay && this.day(fromHour) === this.day(untilHour);
    return `${this.at(fromHour)}–${sameDay ? timeOfDay(this.wall(untilHour)) : this.at(untilHour)}`;
  }

  /** A chart's scale in hours, with at most `mostTicks` ticks, on round times of the day. */
  axis(mostTicks = 7) {
    const everyHours = TICK_HOURS.find((hours) => this.hours / hours < mostTicks) ?? this.hours;
    const roundMs = Math.min(everyHours * HOUR_MS, DAY_MS);
    const firstHour = (Math.ceil(this.wall(0) / roundMs) * roundMs - this.wall(0)) / HOUR_MS;
    const count = Math.floor((this.hours - firstHour) / everyHours + 1e-9) + 1;
    const namesDay = (hour: number) => !this.isOneDay && (everyHours >= 24 || timeOfDay(this.wall(hour)) === '00:00');
    return {
      label: `Time (${this.unit})`,
      domain: [0, this.hours],
      ticks: Array.from({ length: count }, (_, tick) => firstHour + tick * everyHours),
      tickFormat: (hour: number) => (namesDay(hour) ? this.day(hour) : this.at(hour).slice(-5)),
    };
  }

  private wall(hour: number): number {
    return wallMs((this.startMs ?? 0) + hour * HOUR_MS, this.zone);
  }

  private day(hour: number): string {
    const wall = this.wall(hour);
    return this.startMs === undefined ? `day ${Math.floor(wall / DAY_MS) + 1}` : dayAndMonth(wall);
  }
}
