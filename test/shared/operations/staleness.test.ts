import { expect, test } from 'vitest';
import { basisOf, staleBecause } from '../../../shared/operations/staleness.ts';
import { formatTime, HOUR_MS } from '../../../shared/operations/time.ts';

const startMs = Date.UTC(2030, 0, 1);
const at = (hours) => (hours === null ? null : formatTime(startMs + hours * HOUR_MS));
const outage = (outageId, from, until, names = { generators: ['g'], lines: [] }) => ({
  outageId,
  ...names,
  from: at(from),
  until: at(until),
});
const change = (sequence, forecastId, from, more = {}) => ({
  sequence,
  forecastId,
  from: at(from),
  until: null,
  ...more,
});
const LINE = { generators: [], lines: ['l'] };
const WITHDRAWN = { withdrawn: true };

const known = outage('known', 2, 4);
const seen = change(1, 'seen', 0);
const facts = { caseId: 'first', startMs, outages: [known], missingNames: {}, forecastChanges: [seen] };
const plan = { made: at(2), from: at(2), until: at(8), basis: basisOf(facts) };
const reasons = (changed, hour = 2.5) => staleBecause(plan, { ...facts, ...changed }, startMs + hour * HOUR_MS);

test.each([
  ['nothing has changed', {}],
  ["an outage's reason is edited", { outages: [{ ...known, reason: 'boiler' }] }],
  ['an outage lies beyond its horizon', { outages: [known, outage('later', 8, null)] }],
  ['a line was out before it began', { outages: [known, outage('past', 0, 1, LINE)] }],
  ['a forecast lies beyond its horizon', { forecastChanges: [seen, change(2, 'later', 8)] }],
  ['a forecast came and went', { forecastChanges: [seen, change(2, 'f', 3), change(3, 'f', 3, WITHDRAWN)] }],
])('a plan is fresh when %s', (_, changed) => {
  expect(reasons(changed)).toEqual([]);
});

test.each([
  [/not honour the outage new of "g"/, { outages: [known, outage('new', 7.5, null)] }],
  [/not honour the outage past/, { outages: [known, outage('past', 0, 1)] }],
  [/outage known .* as edited/, { outages: [{ ...known, limitMw: 5 }] }],
  [/outage known .* as edited/, { outages: [outage('known', 9, 10)] }],
  [/outage known, which was cleared/, { outages: [] }],
  [/the case has no "g"/, { missingNames: { known: ['g'] } }],
  [/not honour the forecast f/, { forecastChanges: [seen, change(2, 'f', 3)] }],
  [/forecast seen, which was withdrawn/, { forecastChanges: [seen, change(2, 'seen', 0, WITHDRAWN)] }],
  [/forecasts have changed/, { forecastChanges: [change(3, 'later', 8)] }],
  [/case was replaced/, { caseId: 'second' }],
])('a plan is stale because %s', (reason, changed) => {
  expect(reasons(changed)).toEqual([expect.stringMatching(reason)]);
});

test('a plan grows stale a quarter of an hour after the next was due', () => {
  expect([3.25, 3.26, 8].map((hour) => reasons({}, hour))).toEqual([
    [],
    [expect.stringContaining('75 minutes')],
    [expect.stringContaining('last step ended')],
  ]);
});
