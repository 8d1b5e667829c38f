import { describe, expect, it } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { solveAndRefine } from '../../../shared/study/refine.ts';
import { defaultPartition } from '../../../shared/study/regions.ts';
import { replay } from '../../../shared/study/replay.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase } from '../grid/build.ts';
import { highs, solve } from './engine.ts';

const byBus = (count) => ({
  partition: Array.from({ length: count }, (_, bus) => ({ name: `R${bus}`, buses: [bus] })),
});

describe('where one region should start a unit because another stops one', () => {
  // The last 40 MW cost 1,700 + 800 from the big unit, which the relaxation prefers, and 2,000 from the peaker.
  const grid = buildCase({
    loads: [70, 70],
    lines: [[0, 1]],
    thermal: [
      { bus: 0, max: 100, price: 10 },
      { bus: 0, min: 10, max: 100, price: 20, initialSteps: -5, startups: [{ delaySteps: 1, cost: 1700 }] },
      { bus: 1, min: 30, max: 45, price: 50, initialSteps: -5 },
    ],
  });

  it('the search finds the pair', async () => {
    const turns = new Set();
    const observe = ({ key, value, written }) => written && key.name === 'orders' && turns.add(value.turn?.task);
    const { summary, schedule } = await solve(grid, { ...byBus(2), replay: { observe } });
    expect(summary.cost).toBeCloseTo(100 * 10 + 40 * 50, 1);
    expect(schedule.on.flat()).toEqual([1, 0, 1]);
    expect([...turns]).toEqual(expect.arrayContaining(['force', 'respond']));
  });

  it('a search gap of 1 runs no trial', async () => {
    const turns = new Set();
    const observe = ({ key, value, written }) => written && key.name === 'orders' && turns.add(value.turn?.task);
    await solve(grid, { ...byBus(2), searchGap: 1, replay: { observe } });
    expect(turns).not.toContain('force');
  });
});

describe('where a stop leaves a small shortage that several regions could cover', () => {
  // The last 20 MW cost 4,500 + 400 from the big unit, which the relaxation prefers, and 6,000, 5,500 or 4,000 from a peaker.
  const off = (cost) => ({ initialSteps: -5, startups: [{ delaySteps: 1, cost }] });
  const grid = buildCase({
    loads: [40, 40, 40],
    lines: [
      [0, 1],
      [1, 2],
    ],
    thermal: [
      { bus: 0, max: 100, price: 10 },
      { bus: 0, min: 10, max: 300, price: 20, ...off(4500) },
      ...[5000, 4500, 3000].map((cost, bus) => ({ bus, min: 10, max: 40, price: 50, ...off(cost) })),
    ],
  });

  it.each([1, 2, 3, 4])('the cheapest wins the tender, in the order of seed %i', async (seed) => {
    const { summary, schedule, trace } = await solve(grid, { ...byBus(3), seed });
    expect(trace.searches.find(({ name }) => name === 'tender').calls).toBeGreaterThan(0);
    expect(summary.cost).toBeCloseTo(100 * 10 + 4000, 1);
    expect(schedule.on.flat()).toEqual([1, 0, 0, 0, 1]);
  });
});

describe('a large case of one bus', () => {
  // Blocks of 100 MW at 10, 11, 12... $/MW. The last 50 MW of the load fall to the one unit that can run at part load.
  const blocks = Array.from({ length: 40 }, (_, at) => ({ min: 100, max: 100, price: 10 + at }));
  const grid = buildCase({ steps: 20, loads: [450], thermal: [...blocks, { max: 60, price: 60 }] });
  const OPTIMUM = 20 * (100 * (10 + 11 + 12 + 13) + 50 * 60);
  const stagesOf = async (partition) => {
    const stages = [];
    const run = async (problem, before) => {
      const { solution } = await replay(problem, { highs, iterationMs: 10 });
      stages.push({ ...solution.summary, boundBefore: before?.summary.lowerBound });
      return solution;
    };
    return { stages, solution: await solveAndRefine({ grid, partition, settings: DEFAULT_SETTINGS }, run, () => 0) };
  };

  it('is shared out by its units, then refined as one, and keeps the bound that holds for the whole case', async () => {
    const { stages, solution } = await stagesOf(defaultPartition(grid));
    expect(stages.map(({ regions }) => regions.length)).toEqual([3, 1, 1]);
    expect(solution.summary.cost).toBeCloseTo(OPTIMUM, 1);
    expect(checkSchedule(grid, solution.schedule)).toMatchObject({ valid: true, cost: expect.closeTo(OPTIMUM, 1) });
    expect(solution.prices).toHaveLength(1);
    expect(solution.trace.regionBuses.flat()).toEqual(['b0']);
    expect(solution.trace.searches.at(-1)).toMatchObject({
      name: 'refinement',
      calls: 2,
      gain: expect.closeTo(stages[0].cost - OPTIMUM, 1),
    });
    expect(stages[2].boundBefore).toBe(stages[0].lowerBound);
    expect(solution.summary.lowerBound).toBeCloseTo(stages[2].lowerBound);
  });

  it("stays in the user's one region", async () => {
    const { stages } = await stagesOf(byBus(1).partition);
    expect(stages).toMatchObject([{ regions: [{ name: 'R0' }], cost: expect.closeTo(OPTIMUM, 1) }]);
  });
});

it('a refinement that leaves a very wide gap is followed by one that may start any unit', async () => {
  // Only 5 MW of reserve are wanted. By the MW the large unit is the cheapest to keep on, and whole the small one is.
  const idle = (max, cost) => ({
    curve: new Array(4).fill({ mw: [0, max], cost: [cost, cost + 50 * max] }),
    initialSteps: -9,
  });
  const grid = buildCase({
    steps: 4,
    loads: [0, 0],
    lines: [[0, 1]],
    reserves: [5],
    thermal: [idle(100, 900), idle(10, 400)],
  });
  const partition = byBus(2).partition.map((region) => ({ ...region, automatic: true }));
  const costs = [];
  const run = async (problem) => {
    const { solution } = await replay(problem, { highs, iterationMs: 10 });
    costs.push(solution.summary.cost);
    return solution;
  };
  const { summary } = await solveAndRefine({ grid, partition, settings: DEFAULT_SETTINGS }, run, () => 0);
  expect(costs).toEqual([4 * 900, 4 * 900, 4 * 400].map((cost) => expect.closeTo(cost)));
  expect(summary).toMatchObject({
    cost: expect.closeTo(4 * 400),
    gap: expect.closeTo(0, 3),
    stoppedBy: 'gap',
    warnings: [],
  });
});
