import { describe, expect, it } from 'vitest';
import { buildCase } from '../grid/build.ts';
import { solve } from './engine.ts';

/** The unit under test stands at bus 0. The load and a flexible unit at 50 $/MW stand at bus 1, in another region. */
function twoBuses(load, unit, more = {}) {
  const steps = load.length;
  const backup = { bus: 1, max: 200, price: 50, must: true, reserves: [] };
  return buildCase({ steps, loads: [0, load], lines: [[0, 1]], thermal: [unit, backup], ...more });
}

const offBefore = { initialSteps: -10 };
const tiers = [
  { delaySteps: 1, cost: 100 },
  { delaySteps: 3, cost: 700 },
];

// Each optimum is worked out beside its case. The unit under test costs 10 $/MW unless it says otherwise.
const CASES = {
  'maximum output': [twoBuses([130], {}), 100 * 10 + 30 * 50],
  'minimum output': [twoBuses([30], { min: 40, ...offBefore }), 30 * 50],
  'a piecewise cost': [twoBuses([90], { curve: [{ mw: [0, 40, 100], cost: [0, 400, 4000] }] }), 400 + 50 * 50],
  'ramp up': [twoBuses([90, 90], { initialMw: 20, rampUpMw: 30 }), (50 + 80) * 10 + (40 + 10) * 50],
  // It must be able to come down to 20 MW, and may not stop from above 0.
  'ramp down': [twoBuses([90, 20], { initialMw: 50, rampDownMw: 30, shutdownLimitMw: 0 }), (50 + 20) * 10 + 40 * 50],
  'start-up limit': [twoBuses([90, 90], { ...offBefore, startupLimitMw: 30 }), (30 + 90) * 10 + 60 * 50],
  'shutdown limit': [twoBuses([90, 0], { min: 20, shutdownLimitMw: 30 }), 30 * 10 + 60 * 50],
  'a shutdown limit below the minimum': [
    twoBuses([50], { min: 20, price: 80, shutdownLimitMw: 10 }),
    20 * 80 + 30 * 50,
  ],
  // Running in step 1 would mean spilling 50 MW in step 2.
  'minimum uptime': [twoBuses([60, 0, 60], { min: 50, minUpSteps: 2, ...offBefore }), 60 * 50 + 60 * 10],
  'minimum downtime': [twoBuses([70, 0, 60], { min: 50, minDownSteps: 2 }), 70 * 10 + 60 * 50],
  'uptime left from before': [
    twoBuses([50, 50], { min: 20, price: 80, minUpSteps: 3, initialSteps: 2 }),
    20 * 80 + 80 * 50,
  ],
  'downtime left from before': [twoBuses([50, 50], { minDownSteps: 3, initialSteps: -2 }), 50 * 50 + 50 * 10],
  'a warm start': [twoBuses([0, 0, 50], { min: 20, startups: tiers }), 100 + 50 * 10],
  'a cold start': [twoBuses([0, 0, 0, 50], { min: 20, startups: tiers }), 700 + 50 * 10],
  'a start that does not pay': [twoBuses([10], { ...offBefore, startups: tiers }), 10 * 50],
  'must run': [twoBuses([50], { min: 20, price: 80, must: true }), 20 * 80 + 30 * 50],
  'a fixed status': [twoBuses([50, 50], { fixed: [false, null] }), 50 * 50 + 50 * 10],
  'a trip, whatever the ramp and uptime': [
    twoBuses([90, 90], {
      min: 50,
      initialMw: 90,
      initialSteps: 1,
      minUpSteps: 5,
      shutdownLimitMw: 50,
      tripped: [false, true],
    }),
    90 * 10 + 90 * 50,
  ],
  'a hard reserve': [twoBuses([100], {}, { reserves: [25] }), 75 * 10 + 25 * 50],
  'a reserve within the ramp': [
    twoBuses([100], { initialMw: 40, rampUpMw: 30 }, { reserves: [25] }),
    45 * 10 + 55 * 50,
  ],
  'a soft reserve': [
    {
      ...twoBuses([100], {}, { reserves: [25] }),
      reserves: [{ name: 'r', kind: 'spinning', amountMw: [25], shortfallPenalty: [15] }],
    },
    100 * 10 + 25 * 15,
  ],
  'a profiled unit': [twoBuses([50, 50], {}, { profiled: [{ max: [80, 20] }] }), 30 * 10],
  'a price-sensitive load': [
    { ...twoBuses([70], {}), flexibleLoads: [{ name: 'd', bus: 1, demandMw: [50], revenue: [30] }] },
    100 * 10 - 30 * 30,
  ],
  shedding: [twoBuses([320], {}), 100 * 10 + 200 * 50 + 20 * 1000],
  spilling: [twoBuses([30], { min: 40, must: true }), 40 * 10 + 10 * 1000],
  'a line limit': [twoBuses([90], {}, { lines: [[0, 1, 1, { normal: 60 }]] }), 60 * 10 + 30 * 50],
  'an overload that is cheaper than the cure': [
    twoBuses([90], {}, { lines: [[0, 1, 1, { normal: 60, overflowPenalty: [25] }]] }),
    90 * 10 + 30 * 25,
  ],
  'a contingency': [
    twoBuses(
      [90],
      {},
      {
        lines: [
          [0, 1],
          [0, 1, 1, { emergency: 70 }],
        ],
        contingencies: [0],
      },
    ),
    70 * 10 + 20 * 50,
  ],
  // The shifter pushes 100 x 0.2 / 2 = 10 MW onto the limited line, which carries half of the transfer besides.
  'a phase shifter': [
    twoBuses(
      [90],
      {},
      {
        lines: [
          [0, 1, 100, { phaseShiftRad: 0.2 }],
          [0, 1, 100, { normal: 40 }],
        ],
      },
    ),
    60 * 10 + 30 * 50,
  ],
  'an island made by a trip': [
    twoBuses([90, 90], {}, { lines: [[0, 1, 1, { tripped: [false, true] }]] }),
    90 * 10 + 90 * 50,
  ],
  // 10 MW go in, 8 MWh are stored, and 6.4 MW come out.
  storage: [twoBuses([50, 130], {}, { storage: [{ efficiency: 0.8 }] }), (60 + 100) * 10 + 23.6 * 50 + 16.4 * 0.01],
};

describe.each(['central', 'async', 'sync'])('%s mode finds the optimum worked out on paper', (mode) => {
  it.each(Object.keys(CASES))('for %s', async (name) => {
    const [grid, optimum] = CASES[name];
    const { summary } = await solve(grid, { mode });
    expect(summary.status).toBe('converged');
    expect(summary.cost).toBeGreaterThan(optimum - 1e-4);
    expect(summary.cost).toBeLessThan(optimum * (mode === 'central' ? 1 : 1.001) + 1e-4);
    expect(summary.lowerBound).toBeLessThan(optimum + 1e-4);
  });
});

describe.each(['central', 'async'])('in %s mode', (mode) => {
  it('prices each bus at its marginal cost, with commitments fixed', async () => {
    // Equal lines; 0-2 carries 2/3 of bus 0's output and 1/3 of bus 1's. One more MW at bus 2 is +2 at 1 and -1 at 0.
    const grid = buildCase({
      loads: [0, 0, 90],
      lines: [
        [0, 1],
        [1, 2],
        [0, 2, 1, { normal: 50 }],
      ],
      thermal: [{}, { bus: 1, price: 30, initialSteps: -5, startups: [{ delaySteps: 1, cost: 500 }] }],
    });
    const { prices, summary } = await solve(grid, { mode });
    expect(summary.cost).toBeCloseTo(60 * 10 + 30 * 30 + 500, 0);
    for (const [bus, price] of [10, 30, 50].entries()) expect(Math.abs(prices[bus][0] - price)).toBeLessThan(0.5);
  });

  it('names the unit and step whose rules conflict', async () => {
    const grid = twoBuses([50, 50], { must: [false, true], initialSteps: -1, minDownSteps: 4 });
    await expect(solve(grid, { mode })).rejects.toMatchObject({
      status: 'infeasible',
      message: expect.stringMatching(/"g0".*step 2/),
    });
  });

  it('names the reserve and step that cannot be met', async () => {
    const grid = twoBuses([50, 50], {}, { reserves: [[10, 150]] });
    await expect(solve(grid, { mode })).rejects.toMatchObject({
      status: 'infeasible',
      message: expect.stringMatching(/"r0".*step 2/),
    });
  });
});

it('works with a region that has one bus and no units', async () => {
  const grid = buildCase({
    loads: [0, 40, 30],
    lines: [
      [0, 1],
      [1, 2],
    ],
    thermal: [{ max: 50 }, { bus: 2, price: 20 }],
  });
  const { summary } = await solve(grid, { regions: 3 });
  expect(summary.cost).toBeCloseTo(50 * 10 + 20 * 20, 0);
});
