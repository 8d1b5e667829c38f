import { expect, test } from 'vitest';
import { staleBecause } from '../../../shared/operations/staleness.ts';
import { zoneOf } from '../../../shared/report/clock.ts';
import { pageCautions } from '../../../shared/report/occasion.ts';
import { onTheClock } from '../../../shared/report/on-the-clock.ts';

test("times and steps are told by the reader's clock, and a name that looks like one is left alone", () => {
  const message = 'Unit "in step 2" stopped at 2030-01-15T23:20:00.000Z, is short in step 3 and empty after step 3.';
  expect(onTheClock(message, zoneOf('2030-01-01T00:00+01:00'), (step) => `0${step}:00`)).toBe(
    'Unit "in step 2" stopped at 2030-01-16 00:20, is short at 02:00 and empty at 03:00.',
  );
});

test('each reason for being stale reads without its id', () => {
  const span = { from: '2030-01-15T00:00:00.000Z', until: '2030-01-15T04:00:00.000Z' };
  const ids = ['a', 'b', 'c', 'd'].map((digit, at) =>
    at === 0 ? digit.repeat(32) : `${digit.repeat(8)}-0000-4000-8000-${digit.repeat(12)}`,
  );
  const [added, cleared] = ['g1', 'g2'].map((name, at) => ({
    outageId: ids[at],
    generators: [name],
    lines: [],
    ...span,
  }));
  const basis = { caseId: 'case', forecastSequence: 0, outages: { [cleared.outageId]: { ...span, effect: '' } } };
  const forecastChanges = [
    { sequence: 1, forecastId: ids[2], ...span },
    { sequence: 2, forecastId: ids[3], withdrawn: true, ...span },
  ];
  const facts = { caseId: 'case', startMs: 0, outages: [added], missingNames: {}, forecastChanges };
  const reasons = staleBecause({ ...span, made: span.from, basis }, facts, Date.parse(span.from));
  expect(pageCautions({ staleBecause: reasons, outages: [cleared] })).toEqual([
    'Stale: It does not honour the outage of "g1".',
    'Stale: It still plans around the outage of "g2", which was cleared.',
    'Stale: It does not honour a forecast that was sent since.',
    'Stale: It rests on a forecast, which was withdrawn.',
  ]);
});
