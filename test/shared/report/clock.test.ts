import { expect, test } from 'vitest';
import { Clock, zoneOf } from '../../../shared/report/clock.ts';

const from = (start, hours, zone = zoneOf(start)) => new Clock(hours, Date.parse(start), zone);
const labels = ({ ticks, tickFormat }) => ticks.map(tickFormat);

test('a horizon with no date starts at midnight, and names days only if it has several', () => {
  expect([new Clock(24).between(0, 24), new Clock(36).between(23.25, 25)]).toEqual([
    '00:00–24:00',
    'day 1 23:15–day 2 01:00',
  ]);
  expect(labels(new Clock(48).axis())).toEqual(['day 1', '12:00', 'day 2', '12:00', 'day 3']);
});

test('times are told in the offset of the start, and ticks fall on round times', () => {
  const clock = from('2030-01-15T20:30:00-03:30', 12);
  expect([clock.period, clock.between(1, 2)]).toEqual([
    '2030-01-15 20:30 to 2030-01-16 08:30 UTC-03:30',
    '15 Jan 21:30–22:30',
  ]);
  expect(labels(clock.axis())).toEqual(['22:00', '16 Jan', '02:00', '04:00', '06:00', '08:00']);
});

test('a change of the clocks skips an hour', () => {
  const offsetMs = (timeMs) => (timeMs < Date.parse('2027-03-28T01:00Z') ? 1 : 2) * 3_600_000;
  const clock = from('2027-03-28T00:00Z', 3, { name: 'Berlin', offsetMs });
  expect([0, 1, 2].map((hour) => clock.at(hour))).toEqual(['01:00', '03:00', '04:00']);
});
