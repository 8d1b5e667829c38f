import { expect, it } from 'vitest';
import { cutRegion, pointCount } from '../../../shared/model/region.ts';
import { unitPrices } from '../../../shared/model/scope.ts';
import { Solver } from '../../../shared/model/solver.ts';
import { OFF, ON } from '../../../shared/resources/common.ts';
import { priceTakingProgram } from '../../../shared/resources/thermal/bound.ts';
import { openStatuses } from '../../../shared/resources/thermal/rules.ts';
import { selfSchedule } from '../../../shared/resources/thermal/self-schedule.ts';
import { highs } from '../engine/engine.ts';
import { randomCase } from '../engine/random-case.ts';
import { buildCase, seeded } from '../grid/build.ts';
import { richCase } from './cases.ts';

const solver = new Solver(await highs(), () => Infinity);

/** The unit's true cost net of revenue, for each commitment that it may keep. */
function byEnumeration(unit, prices) {
  const open = openStatuses(unit);
  return Array.from({ length: 2 ** open.length }, (_, bits) => {
    const statuses = open.map((allowed, t) => allowed & ((bits >> t) & 1 ? ON : OFF));
    const optimum = statuses.includes(0) ? undefined : solver.relaxation(priceTakingProgram(unit, prices, statuses));
    return { statuses, cost: optimum?.objective ?? Infinity };
  });
}

const least = (commitments) => Math.min(...commitments.map(({ cost }) => cost));
const near = (cost) => (cost === Infinity ? cost : expect.closeTo(cost, 5));

const GRIDS = [1, 2, 3, 4, 5].flatMap((seed) => [
  ['plain', seed, randomCase(seed).grid],
  ['rich', seed, richCase(seed)],
]);

it.each(GRIDS)('never overstates a cost, and is exact without ramps (%s, seed %i)', (_, seed, grid) => {
  const random = seeded(seed);
  const region = cutRegion(grid, { name: 'all', buses: [...grid.buses.keys()] });
  const prices = Float64Array.from({ length: grid.steps * pointCount(region) }, (_, at) =>
    at % pointCount(region) < grid.buses.length ? random(-20, 90) : random(0, 10),
  );
  for (const unit of region.thermal) {
    const paid = unitPrices(region, unit, prices);
    expect(selfSchedule(unit, paid).cost).toBeLessThanOrEqual(least(byEnumeration(unit, paid)) + 1e-6);
    const free = { ...unit, rampUpMw: Infinity, rampDownMw: Infinity };
    const [found, all] = [selfSchedule(free, paid), byEnumeration(free, paid)];
    const leastIf = (status) =>
      unit.curve.map((_, t) => near(least(all.filter(({ statuses }) => statuses[t] === status))));
    expect(found.cost).toEqual(near(least(all)));
    expect([[...found.costIfOn], [...found.costIfOff]]).toEqual([leastIf(ON), leastIf(OFF)]);
    const chosen = all.filter(({ statuses }) => statuses.every((status, t) => status === (found.on[t] ? ON : OFF)));
    expect(least(chosen)).toEqual(near(found.cost));
  }
});

it('schedules a year: it runs by day and stops each night, and pays for a warm start', () => {
  const startups = [
    { delaySteps: 1, cost: 100 },
    { delaySteps: 24, cost: 900 },
  ];
  const thermal = [{ min: 50, minUpSteps: 6, minDownSteps: 4, startups, shutdownCost: 30 }];
  const [unit] = buildCase({ steps: 8760, loads: [0], thermal }).thermal;
  const energy = unit.curve.map((_, t) => (t % 24 < 16 ? 12 : 4));
  const { cost, on } = selfSchedule(unit, { energy, reserve: energy.map(() => 0) });
  expect(on.every((status, t) => status === Number(t % 24 < 16))).toBe(true);
  expect(cost).toBeCloseTo(365 * (30 - 16 * 200) + 364 * 100, 4);
});

it.each([10, -10])('keeps the initial status (%i) where switching gains nothing', (initialSteps) => {
  const [unit] = buildCase({ steps: 6, loads: [0], thermal: [{ initialSteps }] }).thermal;
  const nothing = new Array(6).fill(0);
  expect([...selfSchedule(unit, { energy: nothing, reserve: nothing }).on]).toEqual(
    nothing.map(() => Number(initialSteps > 0)),
  );
});
