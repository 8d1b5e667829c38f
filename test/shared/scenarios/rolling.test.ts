import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionByAreas } from '../../../shared/grid/partition.ts';
import { readArrivals, readForecast } from '../../../shared/operations/forecast-file.ts';
import { orIncumbent } from '../../../shared/operations/incumbent.ts';
import { planRun, readEarlierPlan, toPlan } from '../../../shared/operations/plan.ts';
import { simulate } from '../../../shared/operations/simulate.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { replay } from '../../../shared/study/replay.ts';
import { highs } from '../engine/engine.ts';
import { fileOf, refusal } from '../formats/samples.ts';
import { calm, cold, day, near, SLOW_TABLE, slowDay } from './samples.ts';

const solve = async (problem) => (await replay(problem, { highs, iterationMs: 10 })).solution;
const grid = await readCase(fileOf(slowDay()));
const usual = { partition: partitionByAreas(grid), settings: DEFAULT_SETTINGS, horizonHours: 3, outages: [] };

describe('an hourly plan', () => {
  const forecast = (text, hour = 0) =>
    readForecast(fileOf(text), grid, { forecastId: `f${hour}`, startMs: 0, nowMs: hour * HOUR_MS });
  async function planned(hour, forecasts, previous = undefined) {
    const { problem, draft } = planRun({ ...usual, grid, startMs: 0, nowMs: hour * HOUR_MS, forecasts, previous });
    const solution = await solve(problem);
    const plan = toPlan(draft, `run${hour}`, toResultFile(problem.grid, solution));
    expect(verifyResult(problem.grid, fileOf(plan)).violations).toEqual([]);
    return { plan, problem, solution };
  }

  it('has one dispatch and one price in its first hour, and expected values in its own tables', async () => {
    const { plan } = await planned(0, [forecast(SLOW_TABLE)]);
    const slowOf = (result) => result['Thermal production (MW)'].slow;
    expect([plan.Scenarios.calm, plan.Scenarios.cold, plan].map(slowOf)).toEqual(
      [
        [40, 0, 0],
        [40, 60, 0],
        [40, 15, 0],
      ].map((mw) => near(mw)),
    );
    expect(plan.Summary).toMatchObject({ sharedSteps: 1, cost: expect.closeTo(1000 + 900 + 600, 0) });
    expect([plan.times.length, plan.Scenarios.cold['Price ($/MW)'].b[0]]).toEqual([3, expect.closeTo(10, 0)]);
  });

  it('goes on from the last, with the mean if its first hour is still in doubt, and alone once that is settled', async () => {
    const forecasts = [forecast(SLOW_TABLE)];
    const first = await planned(0, forecasts);
    const second = await planned(1, forecasts, first.plan);
    expect(second.plan.initialState.generators[1].powerMw).toBeCloseTo(40, 2);
    expect(second.problem.warmStart).toBeDefined();
    expect(second.plan['Thermal production (MW)'].slow[0]).toBeCloseTo(15, 1);
    expect(second.plan.Summary.warnings).toContainEqual(expect.stringContaining('differ in the first hour, as at "b"'));
    const settled = await planned(1, [...forecasts, forecast('b\n120\n', 1)], first.plan);
    expect([settled.plan.Scenarios, settled.plan['Thermal production (MW)'].slow[0]]).toEqual([
      undefined,
      expect.closeTo(60, 1),
    ]);
  });

  it('stays in force if a re-plan finds a dearer one', async () => {
    const { plan, problem, solution } = await planned(0, [forecast(SLOW_TABLE)]);
    const dear = {
      ...solution,
      schedule: structuredClone(solution.schedule),
      summary: { ...solution.summary, cost: 9999 },
    };
    dear.schedule.thermalMw[1].fill(60);
    const kept = orIncumbent(problem.grid, dear, { ...readEarlierPlan(plan, problem.grid, 0), isUnchanged: true });
    expect([kept.summary.cost, kept.schedule.thermalMw]).toEqual([
      expect.closeTo(2500, 0),
      solution.schedule.thermalMw,
    ]);
  });
});

describe('a replay', () => {
  const replayed = (whole, texts, options = {}) => {
    const forecasts = readArrivals(
      texts.map((text, hour) => ({ file: fileOf(text, `${hour}.csv`), hour })),
      whole,
    );
    return simulate(whole, { ...usual, hours: 2, forecasts, ...options }, solve);
  };

  it('keeps the hour that was ready for either day, and settles it', async () => {
    const { grid: solved, data, solution } = await replayed(grid, [SLOW_TABLE, 'b\n120\n'], { rule: 'prices' });
    expect(solution.schedule.thermalMw[1]).toEqual(near([40, 60]));
    expect(verifyResult(data, fileOf(toResultFile(solved, solution)))).toMatchObject({
      valid: true,
      cost: expect.closeTo(2800, 0),
    });
    expect(solution.statements.map(({ cost }) => cost)).toEqual(near([800, 2000], 0));
  });

  it('of a case with scenarios is judged on their mean', async () => {
    const whole = await readCase(fileOf([calm(), cold()]));
    const { grid: solved, solution } = await replayed(whole, [], { hours: 3 });
    expect(solution.schedule.thermalMw[0]).toEqual(near([60, 80, 97.5]));
    expect(verifyResult(whole, fileOf(toResultFile(solved, solution))).violations).toEqual([]);
  });

  it('refuses scenarios that differ in the hour that is kept', async () => {
    const message = '"b" differs between the scenarios in the hour that is kept';
    expect(await refusal(() => replayed(grid, [SLOW_TABLE.replace('cold,1,60', 'cold,1,61')]))).toContain(
      `0.csv: ${message}`,
    );
    const early = day(80);
    early.Buses.b['Load (MW)'][0] = 1;
    expect(await refusal(async () => replayed(await readCase(fileOf([day(80), early])), []))).toContain(message);
  });
});
