import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { writeCase } from '../../../shared/formats/write-case.ts';
import { amendCase, outageCandidates } from '../../../shared/grid/amend.ts';
import { intactLimitsMw } from '../../../shared/grid/limits.ts';
import { windowOf } from '../../../shared/grid/window.ts';
import { fileOf, refusal } from '../formats/samples.ts';
import { A_TO_B, caseOf, documentOf, line, store, unit } from './cases.ts';

const quantity = { 'Maximum quantity (MW)': [1, 2, 3] };

/** Every further key, with a value that differs by step wherever it may. */
const EVERYTHING = {
  Generators: {
    g: unit(10, {
      'Shutdown cost ($)': 7,
      'Non-spinning reserve capacity (MW)': 8,
      'Reserve eligibility': ['down', 'fast', 'slow'],
      'Reserve cost ($/MW)': { fast: [1, 2, 3] },
      'Reserve limit (MW)': { down: [4, 1e20, 6] },
    }),
  },
  Reserves: {
    fast: { Type: 'Spinning', 'Amount (MW)': [1, 2, 3], Parent: 'slow', 'Shortfall penalty ($/MW)': [5, -1, 7] },
    slow: { Type: 'NON-SPINNING', 'Amount (MW)': 9 },
    down: { Type: 'Down', 'Amount (MW)': 2 },
  },
  'Storage units': { lake: store({ 'Inflow (MW)': [1, 2, 3], 'Cyclic?': true, 'Minimum level (MWh)': 20 }) },
  'Transmission lines': {
    ab: line({
      'Minimum angle difference (rad)': -0.2,
      'Flow limit penalty ($/MW)': [-1, 5, 6],
      'Out of service?': [false, false, true],
    }),
  },
  'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': [1, 2, 3], Efficiency: 0.9, 'Cost ($/MW)': [4, 5, 6] } },
  Interfaces: {
    cut: { Branches: { ab: -0.5 }, 'Net flow upper limit (MW)': [1, 2, 3], 'Flow limit penalty ($/MW)': [7, 8, -1] },
    empty: {},
  },
  'Virtual transactions': {
    inc: { Type: 'inc', Bus: 'a', 'Offer price ($/MW)': [4, 5, 6], ...quantity },
    dec: { Type: 'DEC', Bus: 'b', 'Bid price ($/MW)': [4, 5, 6], ...quantity },
    utc: { Type: 'UTC', 'Source bus': 'a', 'Sink bus': 'b', 'Bid price ($/MW)': [4, 5, 6], ...quantity },
  },
};

describe('a case with every further key', () => {
  const grid = caseOf([1, 2, 3], EVERYTHING);

  it('is read', () => {
    expect(grid).toMatchObject({
      reserves: [
        { kind: 'spinning', parent: 1, shortfallPenalty: [5, Infinity, 7] },
        { kind: 'non-spinning' },
        { kind: 'down' },
      ],
      thermal: [
        { reserves: [2, 0, 1], offers: [{ cost: [0, 0, 0], limitMw: [4, Infinity, 6] }, { cost: [1, 2, 3] }, {}] },
      ],
      storage: [{ cyclic: true, initialLevelMwh: 60, inflowMw: [1, 2, 3] }],
      dcLines: [{ minMw: [-1, -2, -3] }, { name: 'utc', virtual: true, from: 1, to: 0, cost: [-4, -5, -6] }],
      interfaces: [{ lines: [{ line: 0, weight: -0.5 }], lowerMw: [-Infinity, -Infinity, -Infinity] }, { lines: [] }],
      warnings: [],
    });
  });

  it('is written so that it reads back the same', async () => {
    expect(await readCase(fileOf(writeCase(grid)))).toEqual(grid);
  });

  it('has every series cut to a window', () => {
    const lastTwo = (_, value) =>
      Array.isArray(value) && value.length === 3 && typeof value[0] !== 'string' ? value.slice(1) : value;
    const sections = JSON.parse(JSON.stringify(EVERYTHING), lastTwo);
    expect(windowOf(grid, 1, 2)).toEqual(caseOf([2, 3], sections));
  });

  it('can lose its DC line, but no virtual transaction', () => {
    const names = (kind) => outageCandidates(grid, kind).map(({ name }) => name);
    expect([names('line'), names('generator')]).toEqual([
      ['ab', 'dc'],
      ['g', 'lake'],
    ]);
    const outages = [{ kind: 'line', name: 'dc', fromStep: 1, untilStep: 2 }];
    expect(amendCase(grid, { outages, softenedReserves: [] }, 'on').dcLines[0].tripped).toEqual([false, true, false]);
  });
});

it('writes none of the further keys for a case that does not use them', () => {
  const grid = caseOf([1], {
    Generators: { g: unit(1) },
    'Storage units': { s: store() },
    Reserves: { r: { 'Amount (MW)': 1 } },
  });
  expect(writeCase(grid)).not.toMatch(
    /DC lines|Interfaces|Virtual|Shutdown cost|Non-spin|Reserve (cost|limit)|Inflow|Cyclic|angle|Parent|service/,
  );
});

it.each([
  [
    { 'Minimum angle difference (rad)': -0.1, 'Maximum angle difference (rad)': 0.5, 'Normal flow limit (MW)': 30 },
    [-10, 30],
  ],
  [{ 'Maximum angle difference (rad)': 0.5, 'Susceptance (S)': -100 }, [-50, Infinity]],
  [{ 'Minimum angle difference (rad)': 0, 'Phase shift (deg)': -18 / Math.PI }, [10, Infinity]],
  [{ 'Minimum angle difference (rad)': 0.1, 'Out of service?': true }, [-Infinity, Infinity]],
])('turns the angle limits %j into flow limits', (keys, limitsMw) => {
  const [read] = caseOf([0], { 'Transmission lines': { ab: line(keys) } }).lines;
  expect(intactLimitsMw(read, 0)).toEqual(limitsMw.map((mw) => expect.closeTo(mw, 9)));
});

const parented = (parents) => ({
  Reserves: Object.fromEntries(Object.entries(parents).map(([name, Parent]) => [name, { 'Amount (MW)': 1, Parent }])),
});
const dc = (keys) => ({ 'DC lines': { dc: { ...A_TO_B, 'Maximum flow (MW)': 5, ...keys } } });
const ac = (keys) => ({ 'Transmission lines': { ab: line(keys) } });
const INC = { Type: 'INC', Bus: 'a', 'Offer price ($/MW)': 1, 'Maximum quantity (MW)': 1 };

it.each([
  [parented({ r: 'r' }), 'reserve "r": "Parent": it is its own ancestor'],
  [parented({ x: 'r', r: 's', s: 't', t: 'r' }), 'reserve "r": "Parent": it is its own ancestor, through "s", "t"'],
  [parented({ r: 'nobody' }), /reserve "r": "Parent": .*"nobody"/],
  [{ Generators: { g: unit(1, { 'Reserve cost ($/MW)': { r: 1 } }) } }, /unit "g": "Reserve cost \(\$\/MW\)": .*"r"/],
  [
    { ...parented({ r: null }), Generators: { g: unit(1, { 'Reserve limit (MW)': { r: -1 } }) } },
    /reserve "r": expected a number of 0 or more/,
  ],
  [dc({ 'Minimum flow (MW)': 6 }), 'DC line "dc": step 1: "Minimum flow (MW)" is 6, above "Maximum flow (MW)", 5'],
  [dc({ 'Target bus': 'a' }), 'DC line "dc": its source and target are the same bus'],
  [dc({ Efficiency: 0 }), 'DC line "dc": "Efficiency": expected a number above 0'],
  [{ Interfaces: { i: { Branches: { ba: 1 } } } }, /interface "i": "Branches": .*"ba"/],
  [
    { Interfaces: { i: { 'Net flow lower limit (MW)': 2, 'Net flow upper limit (MW)': 1 } } },
    /interface "i": step 1: .* is 2, above/,
  ],
  [
    ac({ 'Minimum angle difference (rad)': 2, 'Maximum angle difference (rad)': 1 }),
    /line "ab": "Minimum angle.* is 2/,
  ],
  [
    ac({ 'Minimum angle difference (rad)': 0.5, 'Normal flow limit (MW)': 40 }),
    /line "ab": step 1: .*at least 50 MW, above .* 40/,
  ],
  [
    { 'Storage units': { s: store({ 'Inflow (MW)': -1 }) } },
    'storage unit "s": "Inflow (MW)": expected a number of 0 or more',
  ],
  [{ 'Virtual transactions': { v: { ...INC, Type: undefined } } }, 'virtual transaction "v": "Type": it is missing'],
  [{ 'Virtual transactions': { v: { ...INC, Type: 'DEC' } } }, /virtual transaction "v": .*"Offer price/],
  [
    {
      'Virtual transactions': { v: INC },
      Generators: { v: { Type: 'Profiled', Bus: 'a', 'Maximum power (MW)': 1, 'Cost ($/MW)': 0 } },
    },
    /virtual transaction "v": .*profiled unit.*this name/,
  ],
])('refuses %j', async (sections, message) => {
  expect(await refusal(() => readCase(fileOf(documentOf([0], sections))))).toMatch(message);
});

it('warns of an offer for a reserve that the unit may not hold', () => {
  const grid = caseOf([0], {
    ...parented({ r: null }),
    Generators: { g: unit(1, { 'Reserve cost ($/MW)': { r: 1 } }) },
  });
  expect(grid.warnings).toEqual([expect.stringMatching(/changes nothing.*"Reserve eligibility": "g"/)]);
});
