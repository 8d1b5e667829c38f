import { describe, expect, it } from 'vitest';
import { parseSettings } from '../../../shared/formats/settings.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase } from '../grid/build.ts';
import { solve, watchedRun } from './engine.ts';

/** A chain of three regions. The load of 150 MW takes all of the unit at 10 $/MW, and half of the one at 20. */
const grid = buildCase({
  loads: [30, 40, 80],
  lines: [
    [0, 1],
    [1, 2],
  ],
  thermal: [10, 20, 60].map((price, bus) => ({ bus, min: 20, price })),
});
const OPTIMUM = 100 * 10 + 50 * 20;
const partition = [0, 1, 2].map((bus) => ({ name: `R${bus}`, buses: [bus] }));
const paper = (more = {}) => ({ partition, ...parseSettings({ method: 'paper', ...more }, 'the test') });
const stagesOf = ({ trace }, region = 0) => trace.iterations[region].map(([stage]) => stage);

describe.each(['async', 'sync'])("the paper's algorithm, in %s mode", (mode) => {
  it('converges through its two phases, and is then balanced', async () => {
    const solution = await watchedRun(grid, paper({ mode, rho: 0.2 }));
    const { summary, schedule, faults } = solution;
    expect(faults).toEqual([]);
    expect([...new Set(stagesOf(solution))].slice(0, 3)).toEqual(['convex', 'non-convex', 'dispatch']);
    expect(summary.paper.converged).toBe(true);
    expect(summary.paper.mismatchMw).toBeLessThan(10);
    // Its cost is near that of some dispatch of the two cheap units.
    expect(summary.paper.cost).toBeGreaterThan(0.95 * OPTIMUM);
    expect(summary.paper.cost).toBeLessThan(1.05 * (50 * 10 + 100 * 20));
    expect(checkSchedule(grid, schedule).violations).toEqual([]);
    expect(summary.cost / OPTIMUM).toBeCloseTo(1, 3);
    expect(summary.lowerBound).toBeLessThanOrEqual(OPTIMUM + 1e-6);
    expect(summary.warnings).toEqual([]);
  });

  it('stops at its most iterations, says how far apart it was, and still gives a valid schedule', async () => {
    const solution = await solve(grid, paper({ mode, maxIterations: 4 }));
    const { summary, schedule } = solution;
    for (const region of [0, 1, 2])
      expect(stagesOf(solution, region).filter((stage) => stage.endsWith('convex')).length).toBeLessThanOrEqual(4);
    expect(summary.paper).toMatchObject({ converged: false, iterations: 4 });
    expect(summary.paper.mismatchMw).toBeGreaterThan(1);
    expect(summary.warnings.join()).toContain('stopped unconverged after 4 iterations');
    expect(checkSchedule(grid, schedule).violations).toEqual([]);
    expect(summary.lowerBound).toBeLessThanOrEqual(OPTIMUM + 1e-6);
  });
});

it('lets only neighbours hear each other', async () => {
  const heard = new Set();
  let stage = '';
  const observe = ({ by, key: { name, region }, value, written }) => {
    if (name === 'orders' && written) stage = value.stage;
    const isBetweenRegions = by !== undefined && region !== undefined && region !== by;
    if (stage.endsWith('convex') && isBetweenRegions && !written) heard.add(`${by} hears ${region}`);
  };
  await solve(grid, { ...paper({ mode: 'sync', maxIterations: 10 }), replay: { observe } });
  expect([...heard].sort()).toEqual(['0 hears 1', '1 hears 0', '1 hears 2', '2 hears 1']);
});

it('says that it did not run on one region', async () => {
  const { summary } = await solve(grid, { ...paper(), partition: [{ name: 'all', buses: [0, 1, 2] }] });
  expect(summary.warnings.join()).toContain('needs two regions or more');
});

it.each([
  [{ maxIterations: 5 }, 'bounds only the method "paper"'],
  [{ method: 'paper', mode: 'central' }, 'has no mode "central"'],
])('refuses %o', (settings, message) => expect(() => parseSettings(settings, 'the test')).toThrow(message));
