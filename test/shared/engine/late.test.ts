import { expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { optimumByMps, run } from './engine.ts';

/** Six regions in a chain, each with a large unit that is on and two smaller ones that the peak needs. */
const buses = [0, 1, 2, 3, 4, 5];
const off = { initialSteps: -5, startups: [{ delaySteps: 1, cost: 300 }] };
const grid = buildCase({
  steps: 6,
  loads: buses.map(() => [70, 80, 150, 175, 120, 75]),
  lines: buses.slice(1).map((bus) => [bus - 1, bus]),
  thermal: buses.flatMap((bus) => [
    { bus, min: 40, max: 100, price: 10 + bus },
    { bus, min: 20, max: 60, price: 30 + 2 * bus, ...off },
    { bus, min: 10, max: 40, price: 70 + 3 * bus, ...off },
  ]),
});
const partition = buses.map((bus) => ({ name: `R${bus}`, buses: [bus] }));

it.each([0.65, 0.8])('stopped at %s of the time of one pass, the regions agree within 2%%', async (share) => {
  const { pathSeconds } = await run(grid, { partition, searchGap: 1 });
  const { summary, schedule } = (await run(grid, { partition, timeLimitSeconds: share * pathSeconds })).solution;
  expect(summary.status).toBe('time-limit');
  expect(summary.warnings.join()).not.toContain('No schedule was settled on');
  expect(Math.max(...schedule.shedMw.flat())).toBeLessThan(1e-6);
  expect(summary.cost / (await optimumByMps(grid))).toBeLessThan(1.02);
});
