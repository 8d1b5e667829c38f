import { describe, expect, test } from 'vitest';
import { amendCase } from '../../../shared/grid/amend.ts';
import { windowOf } from '../../../shared/grid/window.ts';
import { buildCase } from './build.ts';

const out = (grid, name, fromStep, untilStep, kind = 'generator') =>
  amendCase(grid, { outages: [{ kind, name, fromStep, untilStep }], softenedReserves: [] }, 'on');

describe('amendCase', () => {
  const grid = buildCase({
    steps: 5,
    loads: [0, 0],
    lines: [[0, 1]],
    contingencies: [0],
    reserves: [5],
    thermal: [{ must: true, minDownSteps: 3 }],
    profiled: [{ min: 2, max: 19 }],
    storage: [{ rate: 10, lastMinLevelMwh: 45 }],
  });

  test('takes lines and renewables out in just the given steps, and leaves the original alone', () => {
    expect(out(grid, 'l0', 1, 3, 'line').lines[0].tripped).toEqual([false, true, true, false, false]);
    expect(out(grid, 'w0', 3, 5).profiled[0]).toMatchObject({ minMw: [2, 2, 2, 0, 0], maxMw: [19, 19, 19, 0, 0] });
    expect([grid.lines[0].tripped, grid.profiled[0].maxMw[4]]).toEqual([undefined, 19]);
  });

  test('a must-run unit serves its downtime before it must run again', () => {
    const { thermal, warnings } = out(grid, 'g0', 1, 2);
    expect(thermal[0].mustRun).toEqual([true, true, false, false, true]);
    expect(warnings).toEqual([expect.stringContaining('"g0"')]);
  });

  test('a store that is out for two of five hours can be asked for only 30 MWh', () => {
    const [store] = out(grid, 's0', 0, 2).storage;
    expect(store.charge.maxMw).toEqual([0, 0, 10, 10, 10]);
    expect(Math.max(store.minLevelMwh[4], store.lastMinLevelMwh)).toBe(30);
  });

  test('a store cut off from all supply can charge only once the line is back', () => {
    const remote = { ...grid, storage: [{ ...grid.storage[0], bus: 1 }] };
    const { storage, warnings } = out(remote, 'l0', 0, 3, 'line');
    expect(storage[0].minLevelMwh).toEqual([0, 0, 0, 0, 20]);
    expect(warnings).toEqual([expect.stringContaining('"s0"')]);
    expect(out(grid, 'l0', 0, 3, 'line').storage).toEqual(grid.storage);
  });

  test('softens a reserve at the balance penalty, and drops contingencies that are off', () => {
    const amended = amendCase(grid, { outages: [], softenedReserves: ['r0'] }, 'off');
    expect([amended.reserves[0].shortfallPenalty[0], amended.contingencies]).toEqual([1000, []]);
    expect(amended.warnings).toEqual([expect.stringContaining('"r0"')]);
  });

  test('refuses a name that the case lacks', () => {
    expect(() => out(grid, 'l0', 0, 1)).toThrow('generator "l0"');
  });
});

describe('windowOf', () => {
  const counting = (steps, stepMinutes) => buildCase({ steps, stepMinutes, loads: [[...Array(steps).keys()]] });

  test('cuts without a warning', () => {
    expect(windowOf(counting(36, 60), 33, 3)).toMatchObject({ buses: [{ loadMw: [33, 34, 35] }], warnings: [] });
  });

  test.each([
    [36, 60, 35, [35, 12, 13]],
    [36, 60, 59, [35, 12, 13]],
    [60, 30, 59, [59, 12, 13]],
    [4, 60, 6, [2, 3, 0]],
  ])('%i steps of %i minutes repeat their last day from step %i', (steps, minutes, from, loads) => {
    const { buses, warnings } = windowOf(counting(steps, minutes), from, 3);
    expect(buses[0].loadMw).toEqual(loads);
    expect(warnings).toEqual([expect.stringContaining('repeats')]);
  });

  test("a last-period level stays with the data's last step", () => {
    const grid = buildCase({ steps: 4, loads: [0], storage: [{ lastMinLevelMwh: 20 }] });
    expect(windowOf(grid, 2, 3).storage[0]).toMatchObject({ minLevelMwh: [0, 20, 0], lastMinLevelMwh: 0 });
  });

  test('a fixed status that cannot repeat is lifted', () => {
    const grid = buildCase({ steps: 2, loads: [0], thermal: [{ fixed: [true, false], minDownSteps: 2 }] });
    expect(windowOf(grid, 0, 4).thermal[0].fixedStatus).toEqual([true, false, null, false]);
  });
});
