import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { initialStateOf, withState } from '../../../shared/grid/state.ts';
import { advance } from '../../../shared/operations/state.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { solve } from '../engine/engine.ts';
import { fileOf } from '../formats/samples.ts';
import { caseOf, OFF_BEFORE, unit } from './cases.ts';

const withBackup = (loadMw, coal) => caseOf(loadMw, { Generators: { coal, gas: unit(50) } });
const brokenRules = (grid, { schedule }) => checkSchedule(grid, schedule).violations.map(({ rule }) => rule);

describe('a unit with any initial power', () => {
  const keys = { min: 20, 'Ramp up limit (MW)': 10, 'Shutdown limit (MW)': 30 };
  const free = (loadMw, more = {}) => withBackup(loadMw, unit(10, { ...keys, ...more, 'Any initial power?': true }));

  it.each([1, 2])('begins where it is needed, and ramps from there, in %i regions', async (regions) => {
    const solution = await solve(free([80, 100]), { regions });
    expect(solution.summary.cost).toBeCloseTo(170 * 10 + 10 * 50, 2);
    expect(solution.summary.lowerBound).toBeLessThanOrEqual(2200.01);
    expect(brokenRules(withBackup([80, 100], unit(10, keys)), solution)).toEqual(['ramp up limit']);
  });

  it('may stop at once', async () => {
    expect((await solve(free([5], { 'Initial power (MW)': 90 }))).summary.cost).toBeCloseTo(250, 2);
  });

  it('stays free until its output is planned or measured', () => {
    const grid = free([80, 100]);
    const isFreeAfter = (history) => {
      const idle = { fromStep: 0, untilStep: 1, thermalPlan: () => undefined, isOut: () => false, measurements: [] };
      return withState(grid, advance(grid, initialStateOf(grid), { ...idle, ...history })).thermal[0].anyInitialMw;
    };
    expect(isFreeAfter({})).toBe(true);
    expect(isFreeAfter({ thermalPlan: () => ({ on: true, mw: 80 }) })).toBeUndefined();
    expect(isFreeAfter({ measurements: [{ name: 'coal', step: 1, powerMw: 70 }] })).toBeUndefined();
  });

  it('is written as it was read', async () => {
    expect((await readCase(fileOf(writeCase(free([80]))))).thermal).toEqual(free([80]).thermal);
  });
});

describe('a strict start-up limit', () => {
  const keys = {
    ...OFF_BEFORE,
    'Production cost curve (MW)': [[40, 20, 40], 100],
    'Production cost curve ($)': [[400, 200, 400], 1000],
    'Startup limit (MW)': 25,
  };
  const strict = withBackup([60, 60, 60], unit(10, { ...keys, 'Strict startup limit?': true }));

  it.each([1, 2])('lets a unit start only where its minimum is within it, in %i regions', async (regions) => {
    expect((await solve(strict, { regions })).summary.cost).toBeCloseTo((25 + 60) * 10 + (60 + 35) * 50, 2);
  });

  it('is held by the checker, and written as it was read', async () => {
    const raised = await solve(withBackup([60, 60, 60], unit(10, keys)));
    expect(brokenRules(await readCase(fileOf(writeCase(strict))), raised)).toEqual(['startup limit']);
  });
});
