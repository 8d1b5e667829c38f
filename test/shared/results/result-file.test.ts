import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { amendCase } from '../../../shared/grid/amend.ts';
import { DEFAULT_SETTINGS } from '../../../shared/grid/default-settings.ts';
import { readResult, toResultFile, writeResult } from '../../../shared/results/result-file.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { fileOf, readTriangle, refusal, TRIANGLE_COST, triangle, triangleSchedule } from '../formats/samples.ts';

const solutionOf = (summary = {}) => ({
  schedule: triangleSchedule(),
  prices: [
    [20, 20, 10],
    [20, 50, 10],
    [20, 35, 10],
  ],
  summary: {
    formatVersion: 1,
    status: 'converged',
    cost: TRIANGLE_COST,
    lowerBound: null,
    gap: null,
    seconds: 1,
    asynchrony: 1,
    regions: [{ name: 'all', iterations: 2, computeSeconds: 1, communicationSeconds: 0, idleSeconds: 0 }],
    warnings: [],
    settings: DEFAULT_SETTINGS,
    outages: [],
    softenedReserves: [],
    ...summary,
  },
  rowPrices: { energy: [20, 20, 10], reserves: [], lines: [{ line: 'ac', lost: 'ab', step: 1, price: -3 }] },
  trace: {
    regionBuses: [['a', 'b', 'c']],
    convergence: [{ seconds: 1, phase: 'relax', residualMw: 3, cost: null, bound: 1 }],
    timeline: [[[0, 1]]],
  },
});

const grid = await readTriangle();

function verifyEdited(edit) {
  const result = toResultFile(grid, solutionOf());
  edit(result);
  return verifyResult(grid, fileOf(result, 'result.json'));
}

describe('a result file', () => {
  it('holds what follows from the schedule', () => {
    expect(toResultFile(grid, solutionOf())).toMatchObject({
      'Switch on': { gas: [0, 1, 0] },
      'Switch off': { gas: [0, 0, 1] },
      'Startup cost ($)': { gas: [0, 200, 0] },
      'Thermal production cost ($)': { coal: [1200, 1160, 700] },
      'Net injection (MW)': { a: [80, 78, 50], c: [-80, -108, -50] },
      'Spinning reserve (MW)': { spin: { coal: [10, 10, 10] } },
      'Storage level (MWh)': { battery: [9, 4.1, 7.69] },
      'Price ($/MW)': { b: [20, 50, 10] },
    });
  });

  it('is read back as it was written, whatever the names', async () => {
    const odd = await readCase(
      fileOf(JSON.stringify(triangle()).replace('"coal"', '"__proto__"').replace('"gas"', '"12"')),
    );
    expect(readResult(fileOf(writeResult(odd, solutionOf())), odd)).toMatchObject(solutionOf());
    expect(Object.keys(toResultFile(odd, solutionOf())['Is on'])).toContain('__proto__');
  });
});

describe('verify', () => {
  it('accepts an honest file, and one that has only the decisions', () => {
    expect(verifyEdited(() => {})).toMatchObject({ valid: true, cost: TRIANGLE_COST });
    const bare = (result) => ['Summary', 'Line flow (MW)', 'Surplus (MW)'].map((key) => delete result[key]);
    expect(verifyEdited(bare)).toMatchObject({ valid: true, cost: TRIANGLE_COST });
  });

  it.each([
    [(result) => result.Summary.cost--, '"Summary" gives a cost of 4665.00, but the schedule costs 4666.00'],
    [
      (result) => result['Line flow (MW)'].ac[1]++,
      '"Line flow (MW)" of "ac", step 2: the file says 63, but its schedule gives 62',
    ],
    [
      (result) => result['Spinning reserve (MW)'].spin.coal[2]--,
      'reserve "spin", step 3: "reserve amount" is broken by 1 MW',
    ],
    [
      (result) => Object.assign(result['Spinning reserve (MW)'].spin, { gas: [0, 4, 0] }),
      'unit "gas" in reserve "spin", step 2: "reserve eligibility" is broken by 4 MW',
    ],
  ])('rejects lie %#', (edit, message) => {
    expect(verifyEdited(edit)).toMatchObject({ valid: false, violations: [{ message }] });
  });

  it('judges by the recorded contingencies and outages', async () => {
    const secured = await readTriangle((document) => {
      document.Contingencies = { k: { 'Affected lines': ['ab'] } };
      document['Transmission lines'].ac['Emergency flow limit (MW)'] = 79;
    });
    const costUnder = (contingencies, outages = []) => {
      const solution = solutionOf({ settings: { ...DEFAULT_SETTINGS, contingencies }, outages });
      const text = writeResult(amendCase(secured, solution.summary, contingencies), solution);
      return verifyResult(secured, fileOf(text)).cost;
    };
    expect(costUnder('off')).toBeCloseTo(TRIANGLE_COST, 6);
    expect(costUnder('on')).toBeCloseTo(TRIANGLE_COST + 5000, 6);
    expect(costUnder('on', [{ kind: 'line', name: 'ab', fromStep: 0, untilStep: 1 }])).toBeCloseTo(TRIANGLE_COST, 6);
  });

  it('says so when the file lifts a rule', () => {
    const { warnings } = verifyEdited((result) => result.Summary.softenedReserves.push('spin'));
    expect(warnings).toEqual(['The result is judged with soft reserves: "spin".']);
  });

  it('takes fewer steps than the case only from a file that declares them', async () => {
    const longer = await readTriangle((document) => {
      document.Parameters['Time horizon (h)'] = 4;
      document.Buses.c['Load (MW)'].push(60);
      document.Generators.wind['Maximum power (MW)'].push(20);
    });
    const result = toResultFile(grid, solutionOf());
    expect(verifyResult(longer, fileOf(result))).toMatchObject({
      valid: true,
      warnings: [expect.stringContaining('3 steps')],
    });
    delete result.Summary.steps;
    expect(await refusal(() => verifyResult(longer, fileOf(result)))).toContain('the list has length 3');
  });

  it.each([
    [(result) => delete result['Is on'].gas, '"Is on" lacks "gas"'],
    [(result) => Object.assign(result['Is on'], { oil: [0, 0, 0] }), '"Is on": unknown thermal unit "oil"'],
    [(result) => result['Surplus (MW)'].a.fill(null), '"Surplus (MW)": bus "a": step 1: expected a number, found null'],
    [(result) => result.Summary.formatVersion++, '"Summary": "formatVersion": expected version 1'],
  ])('refuses malformed file %#', async (edit, message) => {
    expect(await refusal(() => verifyEdited(edit))).toContain(`result.json: ${message}`);
  });
});
