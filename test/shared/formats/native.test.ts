import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { fileOf, readTriangle, refusal, triangle } from './samples.ts';

const coal = (keys) => (document) => Object.assign(document.Generators.coal, keys);
const set = (section, keys) => (document) => Object.assign(document, { [section]: { ...document[section], ...keys } });

describe('a UnitCommitment.jl case', () => {
  it('gets the documented defaults', async () => {
    const grid = await readTriangle();
    expect(grid).toMatchObject({ steps: 3, stepMinutes: 60, balancePenalty: [1000, 1000, 1000], warnings: [] });
    expect(grid.thermal[0]).toMatchObject({ minUpSteps: 1, startups: [{ delaySteps: 1, cost: 0 }], reserves: [0] });
    expect(grid.thermal[1]).toMatchObject({ bus: 1, rampUpMw: Infinity, initialSteps: -2, reserves: [] });
    expect(grid.lines[2]).toMatchObject({ from: 0, to: 2, phaseShiftRad: 0, overflowPenalty: [5000, 5000, 5000] });
    expect(grid.lines[2].normalLimitMw).toEqual([Infinity, Infinity, Infinity]);
    expect(grid.reserves[0].shortfallPenalty[0]).toBe(Infinity);
  });

  it('counts durations in steps', async () => {
    const grid = await readTriangle((document) => {
      document.Parameters = { 'Time horizon (min)': 45, 'Time step (min)': 15 };
      coal({ 'Minimum uptime (h)': 0.5, 'Minimum downtime (h)': 0.6 })(document);
    });
    expect(grid.thermal[0]).toMatchObject({ minUpSteps: 2, minDownSteps: 3, initialSteps: 20 });
    expect(grid.thermal[1]).toMatchObject({ minUpSteps: 4, initialSteps: -8 });
    expect(grid.thermal[1].startups.map(({ delaySteps }) => delaySteps)).toEqual([4, 12, 16]);
    expect(grid.warnings).toEqual(['Minimum times were rounded up to whole steps: "coal".']);
  });

  it('opens the reserve of version 0.2 to every unit that does not opt out', async () => {
    const grid = await readTriangle((document) => {
      document.Parameters = { 'Time (h)': 3, 'Reserve shortfall penalty ($/MW)': 70 };
      document.Reserves = { 'Spinning (MW)': [1, 2, 3] };
      coal({ 'Reserve eligibility': undefined, 'Provides spinning reserves?': false })(document);
    });
    expect(grid.reserves).toEqual([
      { name: 'r1', kind: 'spinning', amountMw: [1, 2, 3], shortfallPenalty: [70, 70, 70] },
    ]);
    expect(grid.thermal.map(({ reserves }) => reserves)).toEqual([[], [0]]);
  });

  it('reads a curve whose points change by step', async () => {
    const grid = await readTriangle(
      coal({
        'Production cost curve (MW)': [20, 60, [100, 100, 60]],
        'Production cost curve ($)': [400, 800, [1600, 1600, 800]],
      }),
    );
    expect(grid.thermal[0].curve.map(({ mw }) => mw.join())).toEqual(['20,60,100', '20,60,100', '20,60']);
  });

  it('repairs costs and a start-up limit, and warns of more than rounding', async () => {
    const grid = await readTriangle((document) => {
      coal({ 'Production cost curve ($)': [400, 1200, 1600], 'Startup limit (MW)': 5 })(document);
      document.Generators.gas['Startup costs ($)'] = [100, 200, 199.99];
    });
    expect(grid.thermal[0].curve[0].cost).toEqual([400, 1200, 2000]);
    expect(grid.thermal[0].startupLimitMw).toBe(20);
    expect(grid.thermal[1].startups.map(({ cost }) => cost)).toEqual([100, 200, 200]);
    expect(grid.warnings).toEqual([
      expect.stringMatching(/not convex.*"coal"/),
      expect.stringMatching(/Start-up limits.*"coal"/),
    ]);
  });

  it('treats odd names as names, in the order of the file', async () => {
    const text = JSON.stringify(triangle()).replaceAll('"a"', '"__proto__"').replaceAll('"b"', '"Zürich Süd"');
    const grid = await readCase(fileOf(text.replaceAll('"c":', '"12":').replaceAll('"c"', '12')));
    expect(grid.buses.map(({ name }) => name)).toEqual(['__proto__', 'Zürich Süd', '12']);
    expect(grid.lines[2]).toMatchObject({ from: 0, to: 2 });
  });
});

describe('a bad case is refused, by file, element and cause', () => {
  it.each([
    [coal({ Bus: 'aa' }), 'unit "coal": "Bus": unknown bus "aa"; did you mean "a"?'],
    [
      set('Transmission lines', { x: { 'Source bus': 'a', 'Target bus': 'z' } }),
      'line "x": "Target bus": unknown bus "z"',
    ],
    [
      set('Buses', { b: { 'Load (MW)': [1, 2] } }),
      'bus "b": "Load (MW)": the list has length 2, but the number of steps is 3',
    ],
    [
      set('Buses', { b: { 'Load (MW)': [1, '2', 3] } }),
      'bus "b": "Load (MW)": step 2: expected a number, found the text "2"',
    ],
    [
      coal({ 'Ramp up limt (MW)': 1 }),
      'unit "coal": unknown key "Ramp up limt (MW)"; did you mean "Ramp up limit (MW)"?',
    ],
    [set('Generator', {}), 'unknown key "Generator"; did you mean "Generators"?'],
    [coal({ BUS: 'a' }), 'unit "coal": "Bus" is defined twice'],
    [coal({ 'Initial power (MW)': undefined }), 'unit "coal": "Initial power (MW)": it is missing'],
    [coal({ 'Initial status (h)': 0 }), 'unit "coal": "Initial status (h)": expected the hours on'],
    [coal({ 'Ramp up limit (MW)': -1 }), 'unit "coal": "Ramp up limit (MW)": expected a number of 0 or more'],
    [
      coal({ 'Production cost curve (MW)': [20, 10, 30] }),
      'unit "coal": "Production cost curve (MW)": the points must not fall',
    ],
    [coal({ 'Production cost curve ($)': [1] }), 'unit "coal": "Production cost curve (MW)" has length 3'],
    [coal({ 'Startup costs ($)': [1, 2] }), 'unit "coal": "Startup delays (h)" has length 1'],
    [coal({ 'Reserve eligibility': ['spun'] }), 'unit "coal": "Reserve eligibility": entry 1: unknown reserve "spun"'],
    [coal({ 'Maximum daily starts': 2 }), 'unit "coal": "Maximum daily starts": daily start limits are not modelled'],
    [
      (document) => Object.assign(document.Generators.wind, { 'Minimum power (MW)': 15 }),
      'unit "wind": step 1: "Minimum power (MW)" is 15, above',
    ],
    [
      set('Reserves', { spin: { Type: 'flexiramp' } }),
      'reserve "spin": "Type": reserves of type "flexiramp" are not modelled',
    ],
    [
      set('Contingencies', { k: { 'Affected lines': ['ab', 'bc'] } }),
      'contingency "k": "Affected lines": contingencies of several lines',
    ],
    [
      set('Contingencies', { k: { 'Affected generators': ['gas'] } }),
      'contingency "k": "Affected generators": contingencies of units',
    ],
    [set('Parameters', { Version: '0.9' }), '"Parameters": "Version": version "0.9" is not supported'],
    [
      set('Parameters', { 'Time step (min)': 25 }),
      '"Parameters": "Time step (min)": expected a number of minutes that divides 60',
    ],
    [set('Parameters', { 'Time horizon (min)': 60 }), '"Parameters": the time horizon is given as 60 and 180 minutes'],
    [set('Parameters', { 'Time horizon (h)': 1e9 }), '"Parameters": too many steps'],
  ])('fault %#', async (change, message) => {
    expect(await refusal(() => readTriangle(change))).toContain(`case.json: ${message}`);
  });

  it('escapes control characters in a name', async () => {
    const message = await refusal(() => readTriangle(coal({ Bus: '\u001b[2J\u009b' })));
    expect(message).toContain('"\\u001b[2J\\u009b"');
  });
});

describe('what changes nothing is accepted in silence', () => {
  it.each([
    set('LICENSE', {}),
    set('Parameters', { 'Scenario name': 'dry year', 'Scenario weight': 0.3, Description: 'a test' }),
    set('Buses', { _comment: 'three buses' }),
    coal({ notes: ['old'], '// ramp': 40, Fuel: 'lignite', 'Provides non-spinning reserves?': true }),
    (document) => Object.assign(document, { 'Data source': 'ours', $schema: 'x' }),
  ])('remark %#', async (change) => {
    expect(await readTriangle(change)).toEqual(await readTriangle());
  });

  it('but an element that is named like a remark stays', async () => {
    const grid = await readTriangle(set('Buses', { source: { 'Load (MW)': 1 } }));
    expect(grid.buses.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'source']);
  });
});

describe('a suggestion', () => {
  it.each([
    ['ramp_up_limit', 'Ramp up limit (MW)'],
    ['Ramp up limit (kW)', 'Ramp up limit (MW)'],
    ['Minimum up time', 'Minimum uptime (h)'],
    ['Bsu', 'Bus'],
    ['Colour', undefined],
    ['Minimum daily starts', undefined],
    ['Maximum daily start', undefined],
    ['Emission rate (t/MWh)', undefined],
    ['Maximum power (MW)', undefined],
  ])('for %s is %s', async (key, meant) => {
    const hint = meant ? `; did you mean "${meant}"?` : '';
    expect(await refusal(() => readTriangle(coal({ [key]: 1 })))).toBe(
      `case.json: unit "coal": unknown key "${key}"${hint}`,
    );
  });
});

describe('an initial power outside the range of 20 to 100 MW', () => {
  it.each([
    [{ 'Initial power (MW)': 0, 'Ramp up limit (MW)': 15 }, /"coal" begins on at 0 MW.*minimum of 20 MW.*forced off/],
    [{ 'Initial power (MW)': 150 }, /at 150 MW.*maximum of 100 MW by 40 MW.*forced off/],
    [{ 'Initial power (MW)': 150, 'Shutdown limit (MW)': 30 }, /at 150 MW.*Nor can it stop.*shutdown limit is 30 MW/],
    [{ 'Initial power (MW)': 150, 'Minimum uptime (h)': 6 }, /Nor can it stop.*minimum uptime/],
    [{ 'Initial power (MW)': 120 }, /at 120 MW, above its maximum of 100 MW/],
  ])('is warned of: %j', async (keys, warning) => {
    expect((await readTriangle(coal(keys))).warnings).toEqual([expect.stringMatching(warning)]);
  });

  it('is no fault within a ramp of the minimum', async () => {
    expect((await readTriangle(coal({ 'Initial power (MW)': 0 }))).warnings).toEqual([]);
  });
});
