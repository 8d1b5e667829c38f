import { expect, it } from 'vitest';
import { withFewestSwitches } from '../../../shared/model/switches.ts';
import { emptySchedule } from '../../../shared/resources/schedule-tables.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { buildCase, seeded } from '../grid/build.ts';

/** One unit that serves the load exactly. */
function running(unit, on, mw, reserve = undefined) {
  const grid = buildCase({ steps: on.length, loads: [mw], thermal: [unit], reserves: reserve ? [0] : [] });
  if (reserve) grid.reserves[0].kind = reserve.kind;
  return {
    grid,
    schedule: { ...emptySchedule(grid), on: [on], thermalMw: [mw], reserveMw: [reserve ? [reserve.mw] : []] },
  };
}

const noLoad = (cost, steps) => ({ curve: new Array(steps).fill({ mw: [0, 100], cost: [cost, cost + 1000] }) });
const starts = (...costs) => ({ startups: costs.map((cost, tier) => ({ delaySteps: 1 + 2 * tier, cost })) });

it.each([
  ['an idle unit stays on', running({}, [0, 0, 1, 0], [0, 0, 40, 0]), [1, 1, 1, 1]],
  ['an idle unit stays off', running({ initialSteps: -5 }, [1, 0, 1, 1], [0, 0, 0, 0]), [0, 0, 0, 0]],
  ['a start costs more than idling', running({ ...noLoad(10, 3), ...starts(20) }, [0, 0, 1], [0, 0, 5]), [1, 1, 1]],
  ['idling costs more than a start', running({ ...noLoad(11, 3), ...starts(20) }, [0, 0, 1], [0, 0, 5]), [0, 0, 1]],
  ['a minimum output forbids it', running({ min: 5 }, [1, 0, 1], [5, 0, 5]), [1, 0, 1]],
  ['a ramp down forbids it', running({ initialMw: 50, rampDownMw: 20 }, [0, 1], [0, 5]), [0, 1]],
  ['a ramp up forbids it', running({ rampUpMw: 20 }, [0, 1], [0, 50]), [0, 1]],
  ['a fixed status forbids it', running({ fixed: [null, false, null] }, [1, 0, 1], [5, 0, 5]), [1, 0, 1]],
  ['it holds spinning reserve', running({ initialSteps: -5 }, [1], [0], { kind: 'spinning', mw: [9] }), [1]],
  ['it holds non-spinning reserve', running({ nonSpinningMw: 9 }, [0], [0], { kind: 'non-spinning', mw: [9] }), [0]],
])('%s', (_, { grid, schedule }, on) => {
  expect(checkSchedule(grid, schedule).violations).toEqual([]);
  expect(withFewestSwitches(grid, schedule)).toEqual({ ...schedule, on: [on] });
});

it('keeps a random valid schedule valid, at no more cost, and often with fewer switches', () => {
  const random = seeded(1);
  const pick = (...choices) => choices[random.int(0, choices.length)];
  const switchesOf = ({ thermal: [{ switchOn, switchOff }] }) => [...switchOn, ...switchOff].filter(Boolean).length;
  let fewer = 0;
  for (let trial = 0; trial < 2000; trial++) {
    const on = Array.from({ length: 7 }, () => pick(0, 1));
    const unit = {
      ...{ ...noLoad(pick(0, 0, 8), 7), ...starts(pick(0, 10), pick(10, 60)), shutdownCost: pick(0, 5) },
      ...{ initialSteps: pick(-4, -1, 3), minUpSteps: pick(1, 2), minDownSteps: pick(1, 2) },
      ...{ rampUpMw: pick(20, 99), rampDownMw: pick(20, 99), tripped: on.map((status) => !status && random() < 0.1) },
    };
    const { grid, schedule } = running(
      unit,
      on,
      on.map((status) => status * pick(0, 0, 10, 40)),
    );
    const before = checkSchedule(grid, schedule);
    if (!before.valid) continue;
    const after = checkSchedule(grid, withFewestSwitches(grid, schedule));
    expect(after.violations).toEqual([]);
    expect(after.cost).toBeLessThanOrEqual(before.cost);
    expect(switchesOf(after)).toBeLessThanOrEqual(switchesOf(before));
    if (switchesOf(after) < switchesOf(before)) fewer++;
  }
  expect(fewer).toBeGreaterThan(200);
});

it('spills only what a store has no room for, counting the charge that is still to come', () => {
  const storage = [{ max: 25, inflowMw: [10, 10, 10] }];
  const grid = buildCase({ steps: 3, loads: [[0, 0, -8]], storage });
  const schedule = { ...emptySchedule(grid), chargeMw: [[0, 0, 8]], spillMw: [[10, 10, 10]] };
  const kept = withFewestSwitches(grid, schedule);
  expect(kept.spillMw).toEqual([[0, 3, 10]]);
  expect(checkSchedule(grid, kept)).toMatchObject({ violations: [], storageLevelMwh: [[10, 17, 25]] });
});
