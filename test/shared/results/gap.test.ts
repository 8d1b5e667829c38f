import { expect, test } from 'vitest';
import { gapOf, gapText, gapWarnings } from '../../../shared/results/gap.ts';
import { solve } from '../engine/engine.ts';
import { buildCase } from '../grid/build.ts';

test.each([
  [20_000, 19_990, '0.050%', false],
  [-20_000, -21_000, '5.000%', true],
  [500, 450, '10.000%', true],
  [0, -2.5, '$2.50', false],
  [1e-10, -0.75, '$0.75', false],
  [-40, -70, '$30.00', false],
  [0, -9000, '$9,000.00', true],
  [300, -900, '$1,200.00', true],
])('a cost of %d over a bound of %d has a gap of %s', (cost, lowerBound, text, isWide) => {
  const ending = { cost, lowerBound, gap: gapOf(cost, lowerBound), regions: [] };
  expect([gapText(ending), gapText({ cost, lowerBound })]).toEqual([text, text]);
  expect(gapWarnings(ending)).toHaveLength(isWide ? 1 : 0);
});

test("a party's own cost says nothing of the joint gap", () => {
  expect(gapText({ cost: 0, lowerBound: null, gap: 0.002 })).toBe('0.200%');
  expect(gapText({ cost: 0, lowerBound: null, gap: null })).toBeUndefined();
});

test('a day of free power, in two regions, is proven to cost nothing', async () => {
  const free = { price: 0, max: 90_000 };
  const loads = [
    [30_000, 41_000, 52_000],
    [20_000, 7000, 33_000],
  ];
  const grid = buildCase({
    steps: 3,
    loads,
    lines: [[0, 1]],
    thermal: [free, { bus: 1, max: 90_000, price: 40 }],
  });
  const { summary } = await solve(grid);
  expect([gapText(summary), summary.warnings]).toEqual(['$0.00', []]);
});
