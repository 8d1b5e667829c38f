import { describe, expect, test } from 'vitest';
import { InputError } from '../../../shared/errors.ts';
import { skippedContingencies, worstLoadings } from '../../../shared/grid/loading.ts';
import { Network, networksByStep } from '../../../shared/grid/network.ts';
import { buildCase, randomEnds, seeded } from './build.ts';

const near = (values) => values.map((value) => expect.closeTo(value, 7));
const networkOf = (buses, lines) => networksByStep(buildCase({ loads: new Array(buses).fill(0), lines }))[0];
// biome-ignore format: one line a list
const TRIANGLE = [[0, 1], [1, 2], [0, 2]];

describe('flows', () => {
  test('split two to one around a triangle', () => {
    expect([...networkOf(3, TRIANGLE).flows([90, 0, -90])]).toEqual(near([30, 30, 60]));
  });

  test('a phase shifter drives a loop flow', () => {
    const network = networkOf(2, [
      [0, 1, 100, { phaseShiftRad: 0.1 }],
      [0, 1, 100],
    ]);
    expect([...network.flows([20, -20])]).toEqual(near([5, 15]));
  });

  test('negative susceptances that leave zeros on the whole diagonal', () => {
    const network = networkOf(3, TRIANGLE.with(1, [1, 2, -1]));
    // The reduced matrix is [[0, 1], [1, 0]], so the angles are -20 at bus 1 and -10 at bus 2.
    expect([...network.flows([30, -10, -20])]).toEqual(near([20, 10, 10]));
  });

  test('susceptances that cancel are bad input', () => {
    const network = networkOf(2, [
      [0, 1, 5],
      [0, 1, -5],
    ]);
    expect(() => network.flows([1, -1])).toThrow(InputError);
    expect(() => network.flows([1, -1])).toThrow('"l0"');
  });

  test('a tripped line makes islands in just its steps', () => {
    const lines = [
      [0, 1],
      [1, 2, 1, { tripped: [false, true, false] }],
      [2, 3],
    ];
    const [before, during, after] = networksByStep(buildCase({ steps: 3, loads: [0, 0, 0, 0], lines }));
    expect(after).toBe(before);
    expect([before.islandCount, ...during.islandOf]).toEqual([1, 0, 0, 1, 1]);
    expect([...during.flows([5, -5, 7, -7])]).toEqual(near([5, 0, 7]));
    expect([...during.ptdf(2)]).toEqual(near([0, 0, 0, -1]));
  });

  test('a long feeder is all bridges, but for a doubled line', () => {
    const chain = Array.from({ length: 20_000 }, (_, bus) => [bus, bus + 1]);
    const network = networkOf(20_001, [...chain, [7, 8]]);
    expect([6, 7, 19_999, 20_000].map((line) => network.splits(line))).toEqual([true, false, true, false]);
  });
});

function randomGrid(seed, buses, extra) {
  const random = seeded(seed);
  const lines = randomEnds(random, buses, extra).map((ends) => [
    ...ends,
    random(5, 50) * (random() < 0.1 ? -3 : 1),
    { normal: random(20, 200), emergency: random(20, 220), phaseShiftRad: random() < 0.1 ? random(-0.3, 0.3) : 0 },
  ]);
  const grid = buildCase({ loads: new Array(buses).fill(0), lines, contingencies: lines.map((_, line) => line) });
  const injectionMw = grid.buses.map(() => random(-40, 40));
  injectionMw[0] -= injectionMw.reduce((a, b) => a + b);
  return { grid, injectionMw, network: networksByStep(grid)[0] };
}

describe.each([1, 2, 3, 4])('random grid %i', (seed) => {
  const { grid, injectionMw, network } = randomGrid(seed, 25, 12);

  test('every bus balances', () => {
    const leftMw = [...injectionMw];
    network.flows(injectionMw).forEach((mw, line) => {
      leftMw[grid.lines[line].from] -= mw;
      leftMw[grid.lines[line].to] += mw;
    });
    expect(leftMw).toEqual(near(leftMw.map(() => 0)));
  });

  test('the factors agree with a network built without the outaged line', () => {
    const flowMw = network.flows(injectionMw);
    for (const outaged of grid.lines.keys()) {
      const without = new Network(25, grid.lines, [outaged]);
      expect(network.splits(outaged)).toBe(without.islandCount > 1);
      if (network.splits(outaged)) continue;
      const moved = network.lodf(outaged).map((factor, line) => flowMw[line] + factor * flowMw[outaged]);
      expect([...moved]).toEqual(near([...without.flows(injectionMw)]));
      expect([...network.ptdf(3, outaged)]).toEqual(near([...without.ptdf(3)]));
    }
  });
});

describe('worst loadings', () => {
  test('name the loss that overloads a line', () => {
    const lines = TRIANGLE.with(0, [0, 1, 1, { normal: 50, emergency: 70 }]);
    const grid = buildCase({ loads: [0, 0, 0], lines, contingencies: [1, 2] });
    const [{ excessMw, outaged }] = worstLoadings(grid, networksByStep(grid), [[90, 0, -90]]);
    expect([...excessMw]).toEqual([expect.closeTo(20), -Infinity, -Infinity]);
    expect([...outaged]).toEqual([2, -1, -1]);
  });

  test.each([1, 2])('match trying every loss, where most factors are dropped (seed %i)', (seed) => {
    const { grid, injectionMw, network } = randomGrid(seed, 250, 130);
    const flowMw = network.flows(injectionMw);
    const worstMw = flowMw.map(() => 0);
    for (const outaged of grid.lines.keys()) {
      if (network.splits(outaged)) continue;
      network.lodf(outaged).forEach((factor, line) => {
        worstMw[line] = Math.max(worstMw[line], Math.abs(flowMw[line] + factor * flowMw[outaged]));
      });
    }
    const wantedMw = grid.lines.map(({ normalLimitMw, emergencyLimitMw }, line) =>
      Math.max(Math.abs(flowMw[line]) - normalLimitMw[0], worstMw[line] - emergencyLimitMw[0]),
    );
    const [{ excessMw }] = worstLoadings(grid, [network], [injectionMw]);
    const floored = (values) => [...values].map((mw) => Math.max(mw, -1));
    expect(wantedMw.filter((mw) => mw > 0).length).toBeGreaterThan(20);
    expect(floored(excessMw)).toEqual(near(floored(wantedMw)));
  });

  test('find a small factor that moves a large flow', () => {
    const lines = [
      [0, 1, 1, { emergency: 5 }],
      [0, 1, 1000],
      [0, 1, 1000],
      [1, 2],
      [1, 2],
    ];
    const grid = buildCase({ loads: [0, 0, 0], lines, contingencies: [3, 4, 1] });
    const [{ excessMw, outaged }] = worstLoadings(grid, networksByStep(grid), [[6006, -6006, 0]]);
    expect([excessMw[0], outaged[0]]).toEqual(near([1, 1]));
  });

  test('a contingency that would split the grid is skipped with a warning', () => {
    const grid = buildCase({ loads: [0, 0, 0, 0], lines: [...TRIANGLE, [2, 3]], contingencies: [0, 3] });
    expect(skippedContingencies(grid, networksByStep(grid))).toEqual([expect.stringMatching(/^1 .*: "c3"\.$/)]);
  });
});
