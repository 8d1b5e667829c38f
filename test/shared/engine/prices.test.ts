import { expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { solve } from './engine.ts';

/** 100 MW at 10 $/MW in one region, and 100 MW at 70 in the other. */
async function pricesAt(loadsMw) {
  const grid = buildCase({
    steps: loadsMw.length,
    loads: [loadsMw.map(() => 50), loadsMw.map((mw) => mw - 50)],
    lines: [[0, 1]],
    thermal: [
      { bus: 0, price: 10 },
      { bus: 1, price: 70 },
    ],
  });
  return (await solve(grid, { partition: [0, 1].map((bus) => ({ name: `R${bus}`, buses: [bus] })) })).prices;
}

const quiet = Array(20).fill(70);

it.each([
  ['its marginal unit, however little that runs', 100.02, 70],
  ['the cheaper unit, where the load falls exactly between two', 100, 10],
  ['the penalty, where it sheds', 201, 1000],
  ['the penalty, however little it sheds', 200.02, 1000],
])('prices a step at %s', async (_, loadMw, price) => {
  for (const bus of await pricesAt([loadMw, ...quiet])) {
    expect(bus[0] / price).toBeCloseTo(1, 2);
    expect(bus[1]).toBeCloseTo(10, 1);
  }
});
