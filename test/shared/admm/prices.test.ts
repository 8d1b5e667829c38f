import { expect, it } from 'vitest';
import { clearingPrices } from '../../../shared/admm/prices.ts';

const constraint = (lowerMw, upperMw, priceCap = 1000) => ({ lowerMw, upperMw, priceCap, marginMw: 0 });

function clear(constraints, gram, interceptMw) {
  const blocks = [{ first: 0, count: constraints.length, gram: Float64Array.from(gram.flat()) }];
  return [...clearingPrices(constraints, blocks, Float64Array.from(interceptMw), new Float64Array(constraints.length))];
}

const closeTo = (values) => values.map((value) => expect.closeTo(value, 5));

it('prices a lone constraint by its shortfall over its weight, up to its cap', () => {
  expect(clear([constraint(10, Infinity)], [[2]], [4])).toEqual([3]);
  expect(clear([constraint(10, Infinity)], [[2]], [14])).toEqual([0]);
  expect(clear([constraint(10, Infinity, 1)], [[2]], [4])).toEqual([1]);
});

it('solves constraints that move each other together', () => {
  // 2a + b = 30 and a + 2b = -6.
  expect(
    clear(
      [constraint(0, 0), constraint(-10, 10)],
      [
        [2, 1],
        [1, 2],
      ],
      [-30, 16],
    ),
  ).toEqual(closeTo([22, -14]));
});

it('puts the whole price on the tighter of two lines in series', () => {
  expect(
    clear(
      [constraint(-50, 50), constraint(-49.9, 49.9)],
      [
        [1, 1],
        [1, 1],
      ],
      [80, 80],
    ),
  ).toEqual(closeTo([0, -30.1]));
});
