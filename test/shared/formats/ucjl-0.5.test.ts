import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { fileOf, refusal, triangle } from './samples.ts';

function read(branch = {}, change = (_document) => {}) {
  const { 'Transmission lines': _, ...document } = triangle();
  Object.assign(document.Parameters, { Version: '0.5', 'Base MVA': 50, 'Investment cost weight': 1 });
  Object.assign(document.Buses.a, { 'Load (MVAr)': 3, 'Bus type': 'Slack' });
  Object.assign(document.Generators.coal, { 'Maximum reactive power (MVAr)': 9, 'Investment cost ($)': 0 });
  document.Branches = { ab: { 'Source bus': 'a', 'Target bus': 'b', 'Reactance (p.u.)': 0.1, ...branch } };
  change(document);
  return readCase(fileOf(document));
}

describe('a case of UnitCommitment.jl 0.5', () => {
  it('has susceptances in MW per radian, limits in MVA, and no word about its AC data', async () => {
    const grid = await read({ 'Resistance (p.u.)': 0.3, 'Normal flow limit (MVA)': [60, 70, 80] }, (document) => {
      document.Contingencies = { k: { 'Affected branches': ['ab'] } };
    });
    expect(grid.lines).toMatchObject([{ susceptance: expect.closeTo(50, 9), normalLimitMw: [60, 70, 80] }]);
    expect(grid).toMatchObject({ contingencies: [{ name: 'k', line: 0 }], warnings: [] });
  });

  it('applies taps and shifts, and says so', async () => {
    const grid = await read({
      'Tap ratio (p.u.)': 1.25,
      'Phase shift (rad)': 0.1,
      'Maximum angle difference (rad)': 0.2,
    });
    expect(grid.lines[0]).toMatchObject({
      susceptance: expect.closeTo(400, 9),
      phaseShiftRad: expect.closeTo(0.1, 12),
    });
    expect(grid.lines[0].angleRangeRad).toEqual([-Infinity, 0.2]);
    expect(grid.warnings).toEqual([expect.stringMatching(/Taps and phase shifts.*"ab"/)]);
  });

  it("adds a shunt's conductance to the load while it is on", async () => {
    const { buses } = await read({}, (document) => {
      document['Shunt devices'] = { s: { Bus: 'c', 'Conductance (p.u.)': 0.1, Status: [true, false, true] } };
    });
    expect(buses[2].loadMw).toEqual([95, 120, 65]);
  });

  it('holds storage to its inverter, and prices a hard balance', async () => {
    const grid = await read({}, (document) => {
      document['Storage units'].battery['Apparent power limit (MVA)'] = 5;
      document.Parameters['Power balance penalty ($/MW)'] = -1;
    });
    expect([grid.storage[0].charge.maxMw[0], grid.balancePenalty[0], grid.warnings.length]).toEqual([5, 1e6, 2]);
  });

  it.each([
    [{ 'Investment cost ($)': 3e6 }, 'branch "ab": "Investment cost ($)": investment is not modelled'],
    [{ 'Reactance (p.u.)': 0 }, 'branch "ab": "Reactance (p.u.)" is 0'],
    [{ 'Normal flow limit (MW)': 9 }, 'did you mean "Normal flow limit (MVA)"?'],
  ])('refuses %j', async (branch, message) => {
    expect(await refusal(() => read(branch))).toContain(message);
  });

  it('suggests no key that it would refuse', async () => {
    expect(await refusal(() => read({ 'Investment cost': 3e6 }))).toMatch(/unknown key "Investment cost"$/);
  });
});
