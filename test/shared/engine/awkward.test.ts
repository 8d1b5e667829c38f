import { describe, expect, it, vi } from 'vitest';
import { STUDY_SPLIT } from '../../../shared/study/problem.ts';
import { buildCase } from '../grid/build.ts';
import { awkwardCase, FEATURE_NAMES } from './awkward-case.ts';
import { optimumByMps, solve, watchedRun } from './engine.ts';

/** The run agrees on a schedule whose cost the coordinator knows exactly, and its bound is true. */
async function expectSound({ grid, partition }, settings = {}, ceiling = 1.02) {
  const optimum = await optimumByMps(grid);
  const found = await watchedRun(grid, { partition, searchGap: 0.01, ...settings });
  const { cost, lowerBound, status } = found.summary;
  expect(found.faults).toEqual([]);
  expect(found.agreed).toBeDefined();
  expect(status).toBe('converged');
  expect(found.coordinatorCost / cost).toBeCloseTo(1, 5);
  expect(found.trace?.convergence.at(-1)?.cost).toBe(found.coordinatorCost);
  expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-6));
  expect(cost).toBeGreaterThanOrEqual(optimum * (1 - 1e-6));
  expect(cost).toBeLessThanOrEqual(optimum * ceiling);
  return found;
}

describe('several regions', () => {
  it.each([...FEATURE_NAMES.entries()])('share grid %i, which has %s', async (seed, feature) => {
    await expectSound(awkwardCase(seed, [feature]));
  });

  it.each([
    [0, {}],
    [25, { searchGap: 0.1 }],
    [201, { coupling: 'tie-line' }],
    [203, { mode: 'sync' }],
  ])('share grid %i, which has several of those, with %j', async (seed, settings) => {
    await expectSound(awkwardCase(seed), settings, settings.coupling ? 1.03 : 1.02);
  });

  it.each([9, 20])('keep their local reserves to themselves, as parties do, on grid %i', async (seed) => {
    const pooling = vi.spyOn(STUDY_SPLIT, 'poolAll', 'get').mockReturnValue(false);
    await expectSound(awkwardCase(seed, ['local reserves'])).finally(() => pooling.mockRestore());
  });

  it.each([5, 16])('start warm from other regions, on grid %i', async (seed) => {
    const awkward = awkwardCase(seed, ['contingencies', 'outages']);
    await expectSound(awkward, { warmStart: await solve(awkward.grid, { mode: 'central' }) });
  });
});

it('a warm start that runs a unit which must now be off does not make it run', async () => {
  const gridWith = (fixed) =>
    buildCase({
      steps: 2,
      loads: [0, 60],
      lines: [[0, 1]],
      thermal: [
        { min: 20, fixed },
        { bus: 1, price: 30 },
      ],
    });
  const { summary } = await solve(gridWith([null, false]), { warmStart: await solve(gridWith(null)) });
  expect(summary.cost).toBeCloseTo(60 * 10 + 60 * 30, 0);
});

/*
 * Two equal paths lead from the cheap unit at bus 0 to 100 MW of load at bus 3: by bus 1, and by bus 2. The loss of
 * line 0-1 sends everything by bus 2, where line 2-3 may then carry 60 MW. The dear unit stands at the load.
 */
describe.each([
  ["another region's line", [0, 1], [2, 3]],
  ['a tie', [0, 1, 2], [3]],
])("where one region's contingency overloads %s", (_, ...regions) => {
  const partition = regions.map((buses, region) => ({ name: `r${region}`, buses }));
  const square = (penalty) =>
    buildCase({
      loads: [0, 0, 0, 100],
      lines: [
        [0, 1],
        [1, 3],
        [0, 2],
        [2, 3, 1, { emergency: 60, overflowPenalty: [penalty] }],
      ],
      contingencies: [0],
      thermal: [{ price: 10 }, { bus: 3, price: 50 }],
    });

  it.each([
    [5000, 60 * 10 + 40 * 50],
    [Infinity, 60 * 10 + 40 * 50],
    [15, 100 * 10 + 40 * 15],
  ])('an overflow penalty of %d gives a cost of %d', async (penalty, cost) => {
    const { summary } = await expectSound({ grid: square(penalty), partition }, { searchGap: 0.001 }, 1.001);
    expect(summary.cost / cost).toBeCloseTo(1, 2);
  });
});
