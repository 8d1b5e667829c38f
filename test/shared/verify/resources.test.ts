import { describe, expect, it } from 'vitest';
import { amendCase } from '../../../shared/grid/amend.ts';
import { emptySchedule } from '../../../shared/resources/schedule-tables.ts';
import { readResult, toResultFile } from '../../../shared/results/result-file.ts';
import { resultTables } from '../../../shared/results/tables.ts';
import { verifyResult } from '../../../shared/results/verify.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { fileOf, refusal } from '../formats/samples.ts';
import { A_TO_B, caseOf, line, store, unit } from '../resources/cases.ts';

/** Two half hours. `base` runs throughout, and `peak` stops at once. */
const sections = () => ({
  Parameters: { 'Time horizon (h)': 1, 'Time step (min)': 30 },
  Generators: {
    base: unit(10, {
      ...{ min: 20, 'Initial power (MW)': 60, 'Ramp down limit (MW)': 25, 'Reserve eligibility': ['up', 'down'] },
      ...{ 'Reserve cost ($/MW)': { up: 2 }, 'Reserve limit (MW)': { up: 10 } },
    }),
    peak: unit(50, {
      'Shutdown cost ($)': 70,
      'Non-spinning reserve capacity (MW)': 15,
      'Reserve eligibility': ['all'],
    }),
  },
  Reserves: {
    up: { 'Amount (MW)': 10, Parent: 'all' },
    all: { Type: 'non-spinning', 'Amount (MW)': [25, 28], 'Shortfall penalty ($/MW)': 100 },
    down: { Type: 'down', 'Amount (MW)': 5 },
  },
  'Storage units': { lake: store({ 'Inflow (MW)': [0, 30], 'Cyclic?': true, 'Initial level (MWh)': 0 }) },
  'Transmission lines': { ab: line() },
  'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': 10, Efficiency: 0.9, 'Cost ($/MW)': 3 } },
  Interfaces: { cut: { Branches: { ab: -2 }, 'Net flow lower limit (MW)': -116, 'Flow limit penalty ($/MW)': 40 } },
  'Virtual transactions': { bid: { Type: 'DEC', Bus: 'b', 'Bid price ($/MW)': 12, 'Maximum quantity (MW)': 4 } },
});

const gridOf = (change = (_) => {}) => {
  const given = sections();
  change(given);
  return caseOf([65, 36], given);
};

const scheduleOf = (grid) => ({
  ...emptySchedule(grid),
  on: [
    [1, 1],
    [0, 0],
  ],
  thermalMw: [
    [50, 40],
    [0, 0],
  ],
  reserveMw: [
    [
      [10, 10],
      [5, 5],
    ],
    [[15, 15]],
  ],
  dischargeMw: [[20, 0]],
  spillMw: [[0, 10]],
  dcFlowMw: [[10, 0]],
  flexibleMw: [[4, 4]],
});

const COSTS = { production: 900, shutdown: 70, reserve: 40, dcLines: 30, revenue: -96, shortfall: 300, overflow: 160 };

it('accepts a valid schedule, and finds its costs, levels and flows', () => {
  expect(checkSchedule(gridOf(), scheduleOf(gridOf()))).toMatchObject({
    violations: [],
    costs: COSTS,
    cost: 1404,
    storageLevelMwh: [[0, 10]],
    heldMw: [
      [10, 10],
      [25, 25],
      [5, 5],
    ],
    interfaceFlowMw: [[expect.closeTo(-120), expect.closeTo(-80)]],
    warnings: [
      expect.stringMatching(/interface "cut" in one step; the most is 4 MW/),
      expect.stringMatching(/reserve "all"/),
    ],
  });
});

const broken = (grid, schedule) =>
  checkSchedule(grid, schedule).violations.map(({ rule, element, step, amount }) => [
    rule,
    element,
    step,
    Number(amount.toFixed(6)),
  ]);
const HARD = { 'Flow limit penalty ($/MW)': -1 };

it.each([
  [['reserve limit', 'base', 2, 1], (c) => Object.assign(c.Generators.base, { 'Reserve limit (MW)': { up: [10, 9] } })],
  [
    ['minimum output', 'base', 2, 2],
    (c) => Object.assign(c.Generators.base, { 'Production cost curve (MW)': [37, 100] }),
  ],
  [['ramp down limit', 'base', 1, 3], (c) => Object.assign(c.Generators.base, { 'Initial power (MW)': 73 })],
  [['reserve amount', 'all', 2, 3], (c) => Object.assign(c.Reserves.all, { 'Shortfall penalty ($/MW)': -1 })],
  [['flow range', 'dc', 2, 1], (c) => Object.assign(c['DC lines'].dc, { 'Minimum flow (MW)': 1 })],
  [['cyclic level', 'lake', 2, 2], (c) => Object.assign(c['Storage units'].lake, { 'Inflow (MW)': [0, 26] })],
  [['storage level', 'lake', 2, 1], (c) => Object.assign(c['Storage units'].lake, { 'Maximum level (MWh)': 9 })],
  [['hard flow limit', 'cut', 1, 4], (c) => Object.assign(c.Interfaces.cut, HARD)],
  [
    ['hard flow limit', 'ab', 1, 5],
    (c) => Object.assign(c['Transmission lines'].ab, HARD, { 'Normal flow limit (MW)': 55 }),
  ],
  [
    ['hard flow limit', 'ab', 2, 7],
    (c) => Object.assign(c['Transmission lines'].ab, HARD, { 'Minimum angle difference (rad)': 0.47 }),
  ],
])('a tighter case breaks %j', (violation, change) => {
  expect(broken(gridOf(change), scheduleOf(gridOf()))).toEqual([violation]);
});

it.each([
  [['non-spinning reserve capacity', 'peak', 2, 1], (s) => s.reserveMw[1][0].fill(16, 1)],
  [['non-spinning reserve capacity', 'peak', 2, 15], (s) => s.on[1].fill(1) && s.reserveMw[1][0].fill(0, 0, 1)],
  [['spill range', 'lake', 1, 10], (s) => s.spillMw[0].reverse()],
])('a spoiled schedule breaks %j', (violation, spoil) => {
  const schedule = scheduleOf(gridOf());
  spoil(schedule);
  expect(broken(gridOf(), schedule)).toEqual([violation]);
});

it('takes a trip for no shutdown, and lets nothing that is out hold reserve or carry power', () => {
  const outages = [
    { kind: 'generator', name: 'peak', fromStep: 0, untilStep: 1 },
    { kind: 'line', name: 'dc', fromStep: 0, untilStep: 2 },
  ];
  const grid = amendCase(gridOf(), { outages, softenedReserves: [] }, 'on');
  expect(checkSchedule(grid, scheduleOf(grid)).costs.shutdown).toBe(0);
  expect(broken(grid, scheduleOf(grid))).toEqual([
    ['non-spinning reserve capacity', 'peak', 1, 15],
    ['outage', 'dc', 1, 10],
  ]);
});

describe('the result', () => {
  const grid = gridOf();
  const summary = {
    formatVersion: 1,
    status: 'converged',
    stoppedBy: 'no-gain',
    cost: 1404,
    settings: { searchGap: 0.004 },
  };
  const solution = {
    schedule: scheduleOf(grid),
    prices: [
      [10, 11],
      [12, 13],
    ],
    reservePrices: [
      [1, 2],
      [3, 4],
      [0, 0],
    ],
    summary,
  };
  const result = toResultFile(grid, solution);

  it('lists each kind of reserve apart, and prices by the hour', () => {
    expect(result).toMatchObject({
      'Shutdown cost ($)': { base: [0, 0], peak: [70, 0] },
      'Storage spill (MW)': { lake: [0, 10] },
      'DC line flow (MW)': { dc: [10, 0] },
      'Interface flow (MW)': { cut: [-120, -80] },
      'Interface overflow (MW)': { cut: [4, 0] },
      'Price ($/MW)': { a: [10, 11] },
      'Price ($/MWh)': { a: [20, 22] },
      'Reserve price ($/MWh)': { up: [2, 4], all: [6, 8] },
    });
    const byKind = (suffix) => ['Spinning', 'Non-spinning', 'Down'].map((kind) => result[`${kind} reserve ${suffix}`]);
    expect(byKind('(MW)')).toEqual([
      { up: { base: [10, 10] } },
      { all: { peak: [15, 15] } },
      { down: { base: [5, 5] } },
    ]);
    expect(byKind('shortfall (MW)')).toEqual([{ up: [0, 0] }, { all: [0, 3] }, { down: [0, 0] }]);
  });

  it('is read back, with its prices from either key', () => {
    expect(readResult(fileOf(result), grid)).toMatchObject(solution);
    expect(readResult(fileOf({ ...result, 'Price ($/MW)': undefined }), grid).prices).toEqual(solution.prices);
  });

  it("may report any start of a cycle that keeps the store's limits", () => {
    const verdictOn = (lake) => verifyResult(grid, fileOf({ ...result, 'Storage level (MWh)': { lake } }));
    expect(verdictOn([70, 80]).violations).toEqual([]);
    expect(verdictOn([95, 105]).violations).toMatchObject([{ rule: 'reported value', element: 'lake' }]);
  });

  it('is refused with a reserve under the key of another kind', async () => {
    const misplaced = { ...result, 'Spinning reserve (MW)': result['Down reserve (MW)'] };
    expect(await refusal(() => verifyResult(grid, fileOf(misplaced)))).toMatch(
      'reserve "down" is of type "down" in the case',
    );
  });

  it('is read in the spelling of UnitCommitment.jl 0.5, which lists all reserves and all bids together', () => {
    const ours = [
      'Is on',
      'Thermal production (MW)',
      'Storage discharging rates (MW)',
      'Storage spill (MW)',
      'DC line flow (MW)',
    ];
    const theirs = {
      ...Object.fromEntries(ours.map((key) => [key, result[key]])),
      'Reserve: Provided (MW)': { up: { base: [10, 10] }, all: { peak: [15, 15] }, down: { base: [5, 5] } },
      'Virtual: Cleared (MW)': { bid: [4, 4] },
    };
    expect(verifyResult(grid, fileOf(theirs))).toMatchObject({ violations: [], cost: expect.closeTo(1404) });
  });

  it('is tabulated', () => {
    const tables = resultTables(grid, solution);
    const expected = {
      'commitment.csv': ['peak,1,0,0,1,0,70'],
      'dispatch.csv': [
        'base,1,thermal,a,50,10,500,,5,0,20,',
        'peak,1,thermal,a,0,0,0,,0,15,0,',
        'lake,2,storage,a,0,0,0,10,0,0,0,10',
        'bid,1,DEC,b,-4,0,-48,,0,0,0,',
      ],
      'dc-lines.csv': ['dc,1,DC,a,b,10,9,-10,10,30'],
      'interfaces.csv': ['cut,1,-120,-116,,4'],
      'reserves.csv': ['up,1,spinning,all,10,10,0,2', 'all,2,non-spinning,,28,25,3,8'],
      'prices.csv': ['b,2,13,36,0,0,26'],
    };
    for (const [file, rows] of Object.entries(expected))
      expect(tables.get(file).split('\n')).toEqual(expect.arrayContaining(rows));
  });
});

it.each([
  [0.8, [-10, 5], /^Power is gained on DC line "dc", by up to 2 MW.*two one-way lines/],
  [1.5, [-10, 6], /^Power is gained on DC line "dc", by up to 3 MW.*above 1/],
  [0.8, [10, 0], /^$/],
  [1, [-10, 5], /^$/],
])('a DC line with an efficiency of %d and flows of %j is warned of if it gains power', (Efficiency, flowMw, told) => {
  const grid = gridOf((given) => Object.assign(given['DC lines'].dc, { Efficiency }));
  const { warnings } = checkSchedule(grid, { ...emptySchedule(grid), dcFlowMw: [flowMw] });
  expect(warnings.filter((warning) => warning.includes('DC line')).join()).toMatch(told);
});
