import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { meanCase, scenarioCases, withSharedSteps } from '../../../shared/grid/stack.ts';
import { readStudyCase } from '../../../shared/operations/study-case.ts';
import { warmStartFrom } from '../../../shared/operations/warm-start.ts';
import { readResult, toResultFile } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { solve } from '../engine/engine.ts';
import { fileOf, refusal, triangle } from '../formats/samples.ts';
import { calm, cold, day, TABLE } from './samples.ts';

const both = (first, second) =>
  readCase({ ...fileOf(first, 'runs/wet.day.json'), others: [fileOf(second, 'dry.json')] });
const withTable = (text, extras = {}) =>
  readStudyCase(fileOf(day(0)), { scenarios: fileOf(text, 'table.csv'), ...extras });
const loadsOf = (grid) => scenarioCases(grid).map(({ buses }) => buses[1].loadMw);

describe('a case for each scenario', () => {
  it('is named after its file, weighs 1, and may list its elements in any order', async () => {
    const other = day(150);
    other.Buses = { b: other.Buses.b, a: other.Buses.a };
    other.Generators = { peaker: other.Generators.peaker, base: other.Generators.base };
    const grid = await both(day(80), other);
    expect(grid.scenarios).toEqual(['wet', 'dry'].map((name) => ({ name, weight: 1, probability: 0.5 })));
    expect(loadsOf(grid)).toEqual([
      [60, 80, 80],
      [60, 80, 150],
    ]);
    expect((await readCase(fileOf([calm()]))).scenarios).toBeUndefined();
  });

  it('keeps all that differs, through a file too', async () => {
    const other = triangle();
    Object.assign(other.Generators.coal, { 'Ramp up limit (MW)': 55, 'Reserve cost ($/MW)': { spin: 4 } });
    other.Generators.gas['Production cost curve ($)'] = [600, 2800];
    other['Storage units'].battery['Initial level (MWh)'] = 3;
    other['Transmission lines'].ac['Normal flow limit (MW)'] = 70;
    const grid = await readCase(fileOf(writeCase(await both(triangle(), other))));
    const alone = await Promise.all([triangle(), other].map(async (one) => writeCase(await readCase(fileOf(one)))));
    expect(scenarioCases(grid).map((one) => JSON.parse(writeCase(one)))).toEqual(alone.map((text) => JSON.parse(text)));
    const { thermal, storage } = meanCase(grid);
    expect([thermal[0].rampUpMw, thermal[1].curve[0].cost, storage[0].initialLevelMwh]).toEqual([
      47.5,
      [550, 2650],
      6.5,
    ]);
  });

  it.each([
    [
      ({ Parameters }) => Object.assign(Parameters, { 'Time horizon (h)': 1.5, 'Time step (min)': 30 }),
      'the time step is 30 min here, and 60 min in',
    ],
    [
      (one) => Object.assign(one, { Parameters: { 'Time horizon (h)': 4 } }).Buses.b['Load (MW)'].push(0),
      'the time horizon is 4 h here, and 3 h in',
    ],
    [({ Generators }) => delete Generators.peaker, 'thermal unit "peaker" is in runs/wet.day.json, and not here'],
    [({ Buses }) => Object.assign(Buses, { c: { 'Load (MW)': 0 } }), 'bus "c" is here, and not in'],
    ...Object.entries({
      'Initial status (h)': -2,
      'Minimum uptime (h)': 2,
      'Minimum downtime (h)': 2,
      'Startup costs ($)': [5],
      'Must run?': true,
      'Commitment status': [null, true, null],
      Bus: 'a',
    }).map(([key, value]) => [
      ({ Generators }) => Object.assign(Generators.peaker, { [key]: value }),
      `unit "peaker": "${key}"`,
    ]),
    [
      ({ Generators }) => Object.assign(Generators.base, { 'Initial power (MW)': 5 }),
      'unit "base": "Initial power (MW)" differs',
    ],
    [
      (one) => Object.assign(one['Transmission lines'].ab, { 'Susceptance (S)': 5 }),
      'line "ab": "Susceptance (S)" differs',
    ],
    [({ Parameters }) => Object.assign(Parameters, { 'Scenario name': 'WET' }), 'two scenarios are named "WET"'],
    [({ Parameters }) => Object.assign(Parameters, { 'Scenario name': 'summary' }), 'cannot be named "summary"'],
    [
      ({ Parameters }) => Object.assign(Parameters, { 'Scenario weight': 0 }),
      '"Scenario weight": expected a number above 0',
    ],
    [
      ({ Parameters }) => Object.assign(Parameters, { 'Scenario weight': 1e-7 }),
      'its weight is under 0.001% of the total',
    ],
  ])('is refused by name where it must agree: %#', async (change, message) => {
    const other = day(150);
    change(other);
    const refused = await refusal(() => both(day(80), other));
    expect(refused).toMatch(/^dry\.json: /);
    expect(refused).toContain(message);
  });

  it('is refused at once beyond the most', async () => {
    expect(await refusal(() => readCase(fileOf(new Array(101).fill({}))))).toContain(
      'too many scenarios: the limit is 100',
    );
    const long = {
      ...day(0),
      Parameters: { 'Time horizon (h)': 6000 },
      Buses: { a: { 'Load (MW)': 0 }, b: { 'Load (MW)': 0 } },
    };
    expect(await refusal(() => both(long, 'not read'))).toContain('too many steps in all 2 scenarios together');
  });
});

describe('a table of scenarios', () => {
  it.each([
    ['as it is', TABLE],
    ['with semicolons, a BOM and CRLF', `\uFEFF${TABLE.replaceAll(',', ';').replaceAll('\n', '\r\n')}`],
    [
      'with percents, and rows by hour',
      'Hour,Scenario,Probability,b (MW)\n1,calm,75%,60\n1,cold,25%,60\n2,Calm,,80\n2,cold,,80\n3,calm,,80\n3,cold,,150\n',
    ],
    [
      'with a row for each name, and times',
      TABLE.replace('hour,b', 'time,name,MW').replace(/,(\d),(\d+)$/gm, ',2030-01-15T0$1:00Z,b,$2'),
    ],
    [
      'as JSON',
      JSON.stringify({
        Scenarios: { calm: { Weight: 3 }, cold: { Buses: { b: { 'Load (MW)': [60, 80, 150] } } } },
        Buses: { b: { 'Load (MW)': [60, 80, 80] } },
      }),
    ],
  ])('gives the same as the cases, %s', async (_, text) => {
    const grid = await withTable(text);
    expect(grid.scenarios).toMatchObject([
      { name: 'calm', probability: 0.75 },
      { name: 'cold', probability: 0.25 },
    ]);
    expect([loadsOf(grid), grid.warnings]).toEqual([
      [
        [60, 80, 80],
        [60, 80, 150],
      ],
      [],
    ]);
  });

  it('says where it does not fit the horizon', async () => {
    const grid = await withTable(
      'scenario,time,b\nx,2030-01-15T02:00Z,1\nx,2030-01-15T03:00Z,2\ny,2030-01-15T02:00Z,3\ny,2030-01-15T03:00Z,4\n',
      { startMs: Date.parse('2030-01-15T00:00Z') },
    );
    expect(loadsOf(grid)).toEqual([
      [60, 80, 1],
      [60, 80, 3],
    ]);
    expect(grid.warnings).toEqual([
      expect.stringContaining('are not used'),
      expect.stringContaining('only a part of the horizon'),
    ]);
  });

  it.each([
    [TABLE.replace('cold,1,2', 'cold,2,2'), 'scenario "cold": line 6: its weight is 2 here, and 1 in line 5'],
    [TABLE.replace('cold,1,2', ',1,2'), 'line 6, column "scenario": it is missing'],
    [TABLE.replaceAll('cold,1', 'cold,-1'), 'expected a number above 0'],
    [TABLE.replace('cold,1,3,150\n', ''), 'scenario "cold" ends after 2 steps, and another goes on'],
    [TABLE.replace('cold,1,2,80\n', ''), 'steps of the same length'],
    ['weight,b\n1,60\n', 'the column "weight" needs a column "scenario"'],
  ])('is refused with the cause: %#', async (text, message) => {
    const refused = await refusal(() => withTable(text));
    expect(refused).toMatch(/^table\.csv: /);
    expect(refused).toContain(message);
  });
});

describe('a result with scenarios', async () => {
  const grid = await readCase(fileOf([calm(), cold()]));
  const solved = toResultFile(grid, await solve(grid, { mode: 'central' }));
  const judged = (change, on = grid) => {
    const result = structuredClone(solved);
    change(result);
    return verifyResult(on, fileOf(result, 'result.json'));
  };
  const decisions = (on, baseMw, peakerMw) => ({
    'Is on': { base: [1, 1, 1], peaker: on },
    'Thermal production (MW)': { base: baseMw, peaker: peakerMw },
  });

  it('holds an ordinary result for each', async () => {
    expect(Object.keys(solved)).toEqual(['Summary', 'calm', 'cold', 'Trace']);
    expect(verifyResult(await readCase(fileOf(cold())), fileOf(solved.cold))).toMatchObject({
      valid: true,
      cost: 4500,
    });
  });

  it("is judged from another tool's decisions alone, which must share the commitments", () => {
    const theirs = {
      cold: decisions([0, 0, 1], [60, 80, 100], [0, 0, 50]),
      calm: decisions([0, 0, 1], [60, 80, 60], [0, 0, 20]),
    };
    expect(verifyResult(grid, fileOf(theirs))).toMatchObject({ valid: true, cost: 3300, warnings: [] });
    const foreseen = { ...theirs, calm: decisions([0, 0, 0], [60, 80, 80], [0, 0, 0]) };
    expect(verifyResult(grid, fileOf(foreseen)).violations).toMatchObject([
      { rule: 'same status in every scenario', element: 'peaker', step: 3, message: expect.stringContaining('"cold"') },
    ]);
  });

  it('breaks a rule if its kept hour has two dispatches', () => {
    const theirs = {
      calm: decisions([1, 0, 1], [40, 80, 60], [20, 0, 20]),
      cold: decisions([1, 0, 1], [30, 80, 100], [30, 0, 50]),
    };
    expect(verifyResult(grid, fileOf(theirs)).valid).toBe(true);
    const { violations } = verifyResult(grid, fileOf({ ...theirs, Summary: { sharedSteps: 1 } }));
    expect(violations.map(({ rule, element }) => `${rule}: ${element}`)).toEqual(
      ['base', 'peaker'].map((name) => `one dispatch in the kept hour: ${name}`),
    );
    expect(withSharedSteps(grid, 3).buses[1].loadMw).toEqual([60, 80, 97.5, 60, 80, 97.5]);
  });

  it.each([
    [
      ({ cold }) => cold['Thermal production (MW)'].base.fill(50, 0, 1),
      'In scenario "cold": the grid, step 1: "power balance"',
    ],
    [({ cold }) => cold['Line flow (MW)'].ab.fill(1, 1, 2), 'step 2 of scenario "cold": the file says 1'],
    [
      ({ calm }) => Object.assign(calm.Summary, { cost: 2200 }),
      'In scenario "calm": "Summary" gives a cost of 2200.00',
    ],
    [
      ({ Summary }) => Object.assign(Summary, { cost: 3700 }),
      'gives a cost of 3700.00, but the schedule costs 3300.00',
    ],
  ])('is not valid with a wrong figure: %#', (change, message) => {
    expect(judged(change).violations[0].message).toContain(message);
  });

  it('is refused against other scenarios, and starts a run on any', async () => {
    const one = await readCase(fileOf(cold()));
    expect(await refusal(() => judged((result) => delete result.cold))).toContain(
      'it has the scenarios "calm", but the case has "calm", "cold"',
    );
    expect(await refusal(() => judged(() => {}, one))).toContain('so give the case of each');
    expect(await refusal(() => judged(({ cold }) => cold['Is on'].base.pop()))).toContain(
      '"Is on": "base": scenario "cold": the list has length 2',
    );
    const guess = (result, on) => warmStartFrom(readResult(fileOf(result), on), on).schedule.thermalMw[1];
    expect([guess(solved, one), guess(solved.cold, grid)]).toEqual([
      [0, 0, 20],
      [0, 0, 50, 0, 0, 50],
    ]);
  });
});
