import { expect, test } from 'vitest';
import { isNews, liveLines } from '../../cli/terminal/progress.ts';

const progress = (regions) => ({ phase: 'commit', residualMw: 12.5, seconds: 3, cost: 1000, lowerBound: 990, regions });

test("the live view gives the phase, the residual, the gap and each region's iterations", () => {
  const regions = [
    { name: 'north', iterations: 20 },
    { name: 'south', iterations: 10 },
  ];
  expect(liveLines(progress(regions), 30, 24).map((line) => line.trim())).toEqual([
    '3.00 s  commit    residual 12.50 MW  best $1,000.00  gap 1.000%',
    'north ██████████ 20',
    'south █████░░░░░ 10',
  ]);
});

test('many regions never overflow the terminal', () => {
  const regions = Array.from({ length: 200 }, (_, i) => ({ name: `a region with a long name ${i}`, iterations: i }));
  const lines = liveLines(progress(regions), 80, 24);
  expect(lines.length).toBeLessThan(24);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
  expect(lines.at(-1)).toBe('  and 160 more regions');
});

test.each([
  ['the next phase before a first schedule', { cost: null }, { cost: null, phase: 'dispatch' }, true],
  ['a first schedule', { cost: null }, {}, true],
  ['a cheaper schedule', {}, { cost: 990 }, true],
  ['half the gap', {}, { gap: 0.005 }, true],
  ['ten quiet seconds', {}, { seconds: 11 }, true],
  ['another phase of the search', {}, { phase: 'relax', seconds: 5 }, false],
  ['a few cents', {}, { cost: 999.8, gap: 0.0099 }, false],
])('in a pipe, %s is worth a line or not', (_, before, now, expected) => {
  const known = { phase: 'commit', seconds: 1, cost: 1000, gap: 0.01 };
  expect(isNews({ ...known, ...now }, { ...known, ...before })).toBe(expected);
});
