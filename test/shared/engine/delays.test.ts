import { deviation, mean, range } from 'd3-array';
import { expect, it } from 'vitest';
import { delayMsOf, longestDelayMs } from '../../../shared/protocol/delays.ts';
import type { Terms } from '../../../shared/protocol/terms.ts';

const terms = (seed) => ({ settings: { seed, jitterSeconds: 0.1 }, delaysMs: [0, 200] }) as Terms;
const delaysOf = (seed, region) => range(4000).map((iteration) => delayMsOf(terms(seed), region, iteration));

it('a random delay is exponential, on top of the steady one, and has an end', () => {
  const delaysMs = delaysOf(1, 1);
  expect([mean(delaysMs), deviation(delaysMs)]).toEqual([expect.closeTo(300, -1), expect.closeTo(100, -1)]);
  expect(Math.max(...delaysMs)).toBeLessThanOrEqual(longestDelayMs(terms(1), 1));
});

it('it repeats from its seed, and differs by seed and by region', () => {
  expect(delaysOf(1, 0)).toEqual(delaysOf(1, 0));
  expect(delaysOf(2, 0)[5]).not.toBeCloseTo(delaysOf(1, 0)[5]);
  expect(delaysOf(1, 1)[5] - 200).not.toBeCloseTo(delaysOf(1, 0)[5]);
});
