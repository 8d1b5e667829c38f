import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { takeInMeritOrder } from '../../../shared/region/sweep/merit-order.ts';
import { outputRange } from '../../../shared/resources/thermal/response.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase, seeded } from '../grid/build.ts';
import { optimumByMps, solve } from './engine.ts';

const stagesOf = ({ trace }) => [...new Set(trace.iterations.flat().map(([stage]) => stage))];

/** 40 small units in four regions, half of which the day's peak has to start. */
function fleet(seed, more = {}) {
  const random = seeded(seed);
  const shape = [0.55, 0.5, 0.7, 0.95, 1, 0.8];
  const thermal = range(40).map((at) => {
    const [max, price] = [random(30, 60), 15 + at * random(0.6, 0.9)];
    const curve = { mw: [0.3 * max, 0.7 * max, max], cost: [0.33, 0.72, 1.05].map((share) => share * max * price) };
    const state = at < 16 ? { initialMw: 0.5 * max } : { initialSteps: -5 };
    return {
      bus: at % 4,
      curve: shape.map(() => curve),
      minUpSteps: 2,
      startups: [{ delaySteps: 1, cost: 2 * max }],
      ...state,
    };
  });
  const grid = buildCase({
    steps: shape.length,
    loads: range(4).map(() => shape.map((share) => share * random(320, 360))),
    lines: range(3).map((bus) => [bus, bus + 1]),
    thermal,
    reserves: [50],
    ...more,
  });
  return { grid, partition: range(4).map((bus) => ({ name: `R${bus}`, buses: [bus] })) };
}

describe('the sweeps', () => {
  it('commit most fleets within the search gap of the optimum, with no relaxation', async () => {
    const flexible = {
      storage: [{ rate: 80, max: 200, efficiency: 0.95 }],
      profiled: [{ max: [200, 150, 0, 50, 0, 90] }],
    };
    const relaxed = [];
    for (const seed of [1, 2, 3, 4]) {
      const { grid, partition } = fleet(seed, seed === 3 ? flexible : {});
      const solution = await solve(grid, { partition, mode: seed === 2 ? 'sync' : 'async', searchGap: 0.005 });
      const optimum = await optimumByMps(grid);
      expect(stagesOf(solution)).toContain('sweep');
      expect(checkSchedule(grid, solution.schedule).violations).toEqual([]);
      expect(solution.summary.cost / optimum).toBeLessThan(1.005);
      expect(solution.summary.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
      if (stagesOf(solution).includes('relax')) relaxed.push(seed);
      else expect(solution.summary.gap).toBeLessThan(0.005);
    }
    expect(relaxed.length).toBeLessThanOrEqual(1);
  });

  it('are followed by the relaxation while the search gap is not proven', async () => {
    const { grid, partition } = fleet(1);
    const { trace } = await solve(grid, { partition, searchGap: 0, timeLimitSeconds: 8 });
    expect(trace.searches[0]).toMatchObject({ name: 'relaxation', calls: 1 });
  });

  it('are fewer in a re-plan', async () => {
    const { grid, partition } = fleet(4);
    const settings = { partition, searchGap: 0.01, alpha: 1e-3 };
    const cold = await solve(grid, settings);
    const warm = await solve(grid, { ...settings, warmStart: cold });
    const sweeps = ({ trace }) => trace.iterations.flat().filter(([stage]) => stage === 'sweep').length;
    expect(sweeps(warm)).toBeLessThan(0.7 * sweeps(cold));
    expect(warm.summary.cost / cold.summary.cost).toBeLessThan(1.002);
  });
});

it('a merit order takes offers until the next costs what is paid', () => {
  // 30 $ is paid at 100 MW, and 1 $ less for each 10 MW more. That meets the second offer's 25 $ at 150 MW.
  const [table, pointMw] = [new Float64Array(3), new Float64Array(1)];
  const offers = [40, 10, 25].map((cost, at) => ({ cost, mw: 100, table, at, point: 0 }));
  expect(takeInMeritOrder(offers, { price: 30, centreMw: 100, weight: 10 }, pointMw)).toBe(150);
  expect([[...table], [...pointMw]]).toEqual([[0, 100, 50], [150]]);
});

it("a unit's range widens by its ramp after a start, and narrows toward a stop", () => {
  const ramps = { startupLimitMw: 30, rampUpMw: 40, shutdownLimitMw: 25, rampDownMw: 60 };
  const [unit] = buildCase({ steps: 6, loads: [0], thermal: [{ min: 20, initialSteps: -3, ...ramps }] }).thermal;
  const on = [1, 1, 1, 1, 1, 0];
  expect(range(5).map((t) => outputRange(unit, on, t).highMw)).toEqual([30, 70, 100, 85, 25]);
});
