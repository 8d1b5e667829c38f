import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS as settings } from '../../../shared/grid/default-settings.ts';
import { orIncumbent } from '../../../shared/operations/incumbent.ts';
import { emptySchedule } from '../../../shared/resources/schedule-tables.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase } from '../grid/build.ts';

/** One unit at $10 and one at $30. */
const gridOf = (loadMw, cheap = {}) => buildCase({ steps: 3, loads: [loadMw], thermal: [cheap, { price: 30 }] });

function solutionOf(grid, thermalMw, price, more = {}) {
  const schedule = { ...emptySchedule(grid), on: thermalMw.map((row) => row.map(() => 1)), thermalMw };
  const summary = {
    ...{ status: 'time-limit', stoppedBy: 'interrupt', cost: checkSchedule(grid, schedule).cost, lowerBound: 0 },
    ...{ regions: [], warnings: ['Prices are rough.'], softenedReserves: [], settings, ...more },
  };
  return { schedule, prices: [[price, price, price]], summary };
}

const grid = gridOf([50, 60, 70]);
const NONE = [0, 0, 0];
const inForce = solutionOf(grid, [[50, 60, 70], NONE], 10, {
  status: 'converged',
  lowerBound: 1799,
  priceQuality: 'exact',
});
const hurried = (on) => solutionOf(on, [NONE, on.buses[0].loadMw], 30);

test('a dearer schedule gives way to the plan in force, with its prices and its bound', () => {
  const kept = orIncumbent(grid, hurried(grid), { solution: inForce, shiftSteps: 0, isUnchanged: true });
  expect(kept).toMatchObject({ schedule: inForce.schedule, prices: inForce.prices });
  expect(kept.summary).toMatchObject({
    cost: 1800,
    lowerBound: 1799,
    stoppedBy: 'interrupt',
    priceQuality: 'exact',
    warnings: [expect.stringContaining('plan in force')],
  });
});

test('after a change, the prices of the plan in force are rough', () => {
  const kept = orIncumbent(grid, hurried(grid), { solution: inForce, shiftSteps: 0, isUnchanged: false });
  expect(kept.summary).toMatchObject({ cost: 1800, priceQuality: 'rough' });
});

test('after a change, the old bound proves nothing', () => {
  const { summary } = orIncumbent(grid, hurried(grid), { solution: inForce, shiftSteps: 0, isUnchanged: false });
  expect(summary).toMatchObject({ cost: 1800, lowerBound: 0, gap: 1 });
});

test('an hour later it is kept for the hours that it covers, and goes on from there', () => {
  const later = gridOf([60, 70, 80], { rampDownMw: 20, initialMw: 50 });
  const found = solutionOf(
    later,
    [
      [30, 10, 0],
      [30, 60, 80],
    ],
    30,
  );
  const { schedule, summary } = orIncumbent(later, found, { solution: inForce, shiftSteps: 1, isUnchanged: true });
  // The hurried run's last hour cannot follow 70 MW, since the unit falls by at most 20.
  expect(schedule.thermalMw.map((row) => row.slice(0, 2))).toEqual([
    [60, 70],
    [0, 0],
  ]);
  expect(checkSchedule(later, schedule)).toMatchObject({ valid: true, warnings: [], cost: summary.cost });
  expect(summary.lowerBound).toBe(0);
});

test.each([
  ['the load has changed', gridOf([50, 60, 75])],
  ['its unit has tripped', gridOf([50, 60, 70], { tripped: [false, false, true] })],
  ['its unit has become dearer', gridOf([50, 60, 70], { price: 31 })],
])('it is not kept when %s', (_, changed) => {
  const found = hurried(changed);
  expect(orIncumbent(changed, found, { solution: inForce, shiftSteps: 0, isUnchanged: false })).toBe(found);
});
