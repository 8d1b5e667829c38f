import { expect, test } from 'vitest';
import { seededRandom } from '../../../shared/random.ts';
import { apportioned } from '../../../shared/settlement/cents.ts';
import { runningTopUps, sharedSavings, topUps, transfersOf } from '../../../shared/settlement/rules.ts';

const sum = (values) => values.reduce((total, value) => total + value, 0);

test('winners top up a loser in proportion to their gains, and no further than those go', () => {
  expect(topUps([300, 100, -200])).toEqual([-150, -50, 200]);
  expect(topUps([100, -300, -100])).toEqual([-100, 75, 25]);
  expect(topUps([5, 0, 7])).toEqual([0, 0, 0]);
  expect(topUps([-5, -7])).toEqual([0, 0]);
});

test('under the rule "savings" each ends with its share of the whole saving', () => {
  expect(sharedSavings([-1600, 4600], [2, 1])).toEqual([3600, -3600]);
});

test('odd cents are neither lost nor made, and no top-up makes a loser of a winner', () => {
  expect(apportioned(-100, [1, 1, 1])).toEqual([-34, -33, -33]);
  const random = seededRandom(1);
  for (let trial = 0; trial < 500; trial++) {
    const gains = Array.from({ length: 2 + (trial % 6) }, () => Math.round((random() - 0.4) * 10 ** (trial % 9)) + 0);
    const shares = gains.map(() => random() + 0.01);
    const paid = topUps(gains);
    expect([sum(paid), sum(sharedSavings(gains, shares))]).toEqual([0, 0]);
    const after = gains.map((gain, party) => gain + paid[party]);
    expect(after.filter((left, party) => left < 0 && (gains[party] >= 0 || sum(gains) >= 0))).toEqual([]);
  }
});

test('a top-up for the hour of a start is paid back once the start has paid', () => {
  const nothing = { benefit: 0, topUp: 0 };
  expect(runningTopUps([nothing, nothing], [-500, 900], [1, 1])).toEqual([500, -500]);
  const after = [
    { benefit: 0, topUp: 500 },
    { benefit: 400, topUp: -500 },
  ];
  expect(runningTopUps(after, [800, 100], [1, 1])).toEqual([-500, 500]);
});

test('transfers clear every balance', () => {
  expect(transfersOf({ a: { payment: -70.5 }, b: { payment: 100 }, c: { payment: -29.5 }, d: { payment: 0 } })).toEqual(
    [
      { from: 'a', to: 'b', amount: 70.5 },
      { from: 'c', to: 'b', amount: 29.5 },
    ],
  );
});
