import { describe, expect, it } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { partitionGrid } from '../../../shared/grid/partition.ts';
import { derate } from '../../../shared/operations/derating.ts';
import { forecastWindow } from '../../../shared/operations/forecast-data.ts';
import { readArrivals, readForecast } from '../../../shared/operations/forecast-file.ts';
import { fragmentOf } from '../../../shared/operations/forecast-view.ts';
import { planRun, toPlan } from '../../../shared/operations/plan.ts';
import { simulate } from '../../../shared/operations/simulate.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { emptySchedule } from '../../../shared/resources/schedule-tables.ts';
import { toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { solve } from '../engine/engine.ts';
import { fileOf, refusal } from '../formats/samples.ts';
import { A_TO_B, caseOf, richCase, store, unit } from './cases.ts';

const settings = { ...DEFAULT_SETTINGS, mode: 'central' };
const clock = { forecastId: 'f', startMs: 0, nowMs: 0 };
const near = (values) => values.map((value) => expect.closeTo(value, 4));

/** Above 100 MW the load needs the dear unit, unless the lake helps. */
const withLake = (loadMw, keys, sections = {}) =>
  caseOf(loadMw, {
    Generators: { cheap: unit(10), dear: unit(50, { Bus: 'b' }) },
    'Storage units': { lake: store({ 'Inflow (MW)': 10, 'Discharge cost ($/MW)': 11, ...keys }) },
    ...sections,
  });

/** Simulates, and holds the result file to the case. */
async function replayed(grid, options) {
  const all = { hours: grid.steps, outages: [], partition: partitionGrid(grid, 1), settings, ...options };
  const replay = await simulate(grid, all, (problem) => solve(problem.grid, { mode: 'central', regions: 1 }));
  const result = toResultFile(replay.grid, replay.solution);
  expect(verifyResult(replay.data, fileOf(result)).violations).toEqual([]);
  return result;
}

describe('a cyclic store on a rolling horizon', () => {
  const CYCLIC = { 'Cyclic?': true, 'Initial level (MWh)': 60 };

  it('starts from its initial level, and is not run down', async () => {
    // The first run may spend what three hours bring. Each later one may spend only the inflow of its new last hour.
    const result = await replayed(
      withLake([150, 150, 150, 150], { ...CYCLIC, 'Discharge cost ($/MW)': [11, 12, 13, 14] }),
      { horizonHours: 3, hours: 2 },
    );
    expect(result['Storage discharging rates (MW)'].lake).toEqual(near([30, 10]));
    expect(result['Storage level (MWh)'].lake).toEqual(near([40, 40]));
  });

  it('is planned from the level that it has, toward the level that the case gives', () => {
    const grid = withLake([0, 0, 0, 0], CYCLIC);
    const measured = readForecast(fileOf({ 'Storage units': { lake: { 'Initial level (MWh)': 5 } } }), grid, clock);
    const inputs = {
      grid,
      partition: partitionGrid(grid, 1),
      settings,
      startMs: 0,
      nowMs: 0,
      outages: [],
      horizonHours: 4,
    };
    const targetOf = (forecasts) => {
      const [{ cyclic, initialLevelMwh, minLevelMwh, lastMinLevelMwh }] = planRun({ ...inputs, forecasts }).problem.grid
        .storage;
      return [cyclic, initialLevelMwh, Math.max(minLevelMwh[3], lastMinLevelMwh)];
    };
    expect([targetOf([]), targetOf([measured])]).toEqual([
      [false, 60, 60],
      [false, 5, 45],
    ]);
  });

  it('spills its inflow while it is out and full', async () => {
    const result = await replayed(withLake([150, 150, 150], { ...CYCLIC, 'Maximum level (MWh)': 60 }), {
      horizonHours: 1,
      outages: [{ name: 'lake', hour: 1 }],
    });
    expect(result['Storage discharging rates (MW)'].lake).toEqual(near([10, 0, 0]));
    expect(result['Storage spill (MW)'].lake).toEqual(near([0, 10, 10]));
  });
});

it('replays the loss of a DC line between islands', async () => {
  const cable = {
    'Transmission lines': {},
    'Storage units': {},
    'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': 30 } },
  };
  const result = await replayed(withLake([50, 50], {}, cable), { horizonHours: 2, outages: [{ name: 'dc', hour: 1 }] });
  expect(result['DC line flow (MW)'].dc).toEqual(near([30, 0]));
  expect(result.Summary.cost).toBeCloseTo(30 * 10 + 70 * 50);
});

describe('a forecast', () => {
  const grid = withLake(
    [150, 150],
    {},
    {
      'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': 30 } },
      Interfaces: { cut: { Branches: { ab: 1 } } },
    },
  );
  const fragment = {
    'Storage units': { lake: { 'Inflow (MW)': [25, 0] } },
    'DC lines': { dc: { 'Minimum flow (MW)': [-5, -6], 'Maximum flow (MW)': [7, 8] } },
    Interfaces: { cut: { 'Net flow upper limit (MW)': [400, 500] } },
  };
  const table = 'hour,inflow:lake,dcmin:dc,dcmax:dc,upper:cut\n1,25,-5,7,400\n2,0,-6,8,500\n';

  it.each([fragment, table])('sets inflows and the limits of DC lines and interfaces: %j', (content) => {
    const forecast = readForecast(fileOf(content), grid, clock);
    expect(fragmentOf(forecast)).toEqual(fragment);
    expect(forecastWindow(grid, { forecasts: [forecast], startMs: 0 }, 0, 2)).toMatchObject({
      storage: [{ inflowMw: [25, 0] }],
      dcLines: [{ minMw: [-5, -6], maxMw: [7, 8] }],
      interfaces: [{ lowerMw: [-Infinity, -Infinity], upperMw: [400, 500] }],
    });
  });

  it.each([
    [{ 'Storage units': { lake: { 'Inflow (MW)': -1 } } }, /"lake": "Inflow \(MW\)": expected a number of 0 or more/],
    [{ 'DC lines': { dc: { 'Minimum flow (MW)': 2, 'Maximum flow (MW)': 1 } } }, /DC line "dc": step 1: the minimum/],
    [{ Interfaces: { cut: {} } }, /interface "cut": give "Net flow lower limit \(MW\)" or/],
  ])('is refused: %j', async (body, message) => {
    expect(await refusal(() => readForecast(fileOf(body), grid, clock))).toMatch(message);
  });

  it("of inflow fills a replay's store", async () => {
    const forecasts = readArrivals([{ file: fileOf(fragment), hour: 0 }], grid);
    const result = await replayed(
      { ...grid, buses: grid.buses.map((bus) => ({ ...bus, loadMw: [0, 70] })) },
      { horizonHours: 2, forecasts },
    );
    expect(result['Storage discharging rates (MW)'].lake).toEqual(near([0, 25]));
  });

  it('of inflow is in the level that the next plan starts from', () => {
    const forecasts = [readForecast(fileOf(fragment), grid, clock)];
    const inputs = {
      grid,
      partition: partitionGrid(grid, 1),
      settings,
      startMs: 0,
      outages: [],
      horizonHours: 2,
      forecasts,
    };
    const { problem, draft } = planRun({ ...inputs, nowMs: 0 });
    const schedule = { ...emptySchedule(problem.grid), dischargeMw: [[4, 0]], spillMw: [[1, 0]] };
    const summary = { formatVersion: 1, settings, ...problem.amendments };
    const previous = toPlan(draft, 'run', toResultFile(problem.grid, { schedule, prices: [], summary }));
    expect(planRun({ ...inputs, nowMs: HOUR_MS, previous }).draft.initialState.storage).toEqual([
      { name: 'lake', levelMwh: 20 },
    ]);
  });
});

it("derates a DC line in both directions, and a unit's non-spinning reserve", () => {
  const grid = caseOf([0, 0], {
    Generators: { g: unit(1, { 'Non-spinning reserve capacity (MW)': 50 }) },
    'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': 30 } },
  });
  const steps = { fromStep: 1, untilStep: 2, limitMw: 12 };
  const { window } = derate(grid, [
    { kind: 'line', name: 'dc', ...steps },
    { kind: 'generator', name: 'g', ...steps },
  ]);
  expect(window).toMatchObject({ dcLines: [{ minMw: [-30, -12], maxMw: [30, 12] }], thermal: [{ nonSpinningMw: 12 }] });
});

it.each([1, 2, 3, 4])(
  'replays a random grid with every resource and an outage, within every rule (seed %i)',
  async (seed) => {
    const rich = richCase(seed);
    const grid = {
      ...rich,
      lines: rich.lines.map(({ tripped, ...line }) => line),
      thermal: rich.thermal.map(({ tripped, ...own }) => own),
    };
    const name = ['lake', 'cable', 'g1', 'l0'][seed % 4];
    const result = await replayed(grid, { hours: 4, horizonHours: 1 + (seed % 3), outages: [{ name, hour: 1 }] });
    expect(result.Summary.outages).toMatchObject([{ name, fromStep: 1 }]);
  },
);
