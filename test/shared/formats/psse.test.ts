import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { raw, readRaw } from './held.ts';
import { fileOf, needShared, refusal, sharedFile } from './samples.ts';

const susceptances = ({ lines }) => lines.map(({ susceptance }) => susceptance);
const near = (...values) => values.map((value) => expect.closeTo(value, 6));

describe('a RAW file', () => {
  it.each([30, 31, 32, 33, 34, 35])('of version %i is read from its own columns', async (version) => {
    const grid = await readRaw(raw(version));
    expect(grid.buses).toEqual([
      { name: '1', loadMw: [0], area: '1' },
      { name: '2', loadMw: [0], area: '1' },
      { name: '3', loadMw: [60 + 5 + 3 + 2], area: '2' },
    ]);
    expect(grid.thermal).toMatchObject([{ name: '1_A', curve: [{ mw: [10, 120], cost: [200, 2400] }], initialMw: 50 }]);
    expect(grid.lines).toMatchObject([
      { name: '1_2_1', susceptance: 1000, normalLimitMw: [90], emergencyLimitMw: [110] },
      { name: '2_3_T', susceptance: 400, phaseShiftRad: expect.closeTo(Math.PI / 18), normalLimitMw: [70] },
    ]);
    expect(grid.dcLines).toMatchObject([{ name: 'DC', from: 0, to: 2, minMw: [0], maxMw: [20] }]);
  });

  // 0.2 pu on 100 MVA, between ratios of 1.25 and 0.8.
  it.each([
    ['per unit', 1, 1, '0,0.2', '1.25', '0.8'],
    ['kV, and its own base', 2, 2, '0,0.1,50', '500', '80'],
    ['nominal voltages, and its load loss', 3, 3, `3750000,0.125,50`, '1,500', '0.5,160'],
  ])('gives one transformer the same in %s', async (_, cw, cz, impedance, first, second) => {
    const grid = await readRaw(raw(33, `2,3,0,'T',${cw},${cz}\n${impedance}\n${first}\n${second}`));
    expect(susceptances(grid)).toEqual(near(1000, 500));
  });

  it('makes a star of three windings, less one that is out', async () => {
    const record = (status) => `1,2,3,'T',1,1,1,0,0,2,'',${status}\n0,0.3,100,0,0.7,100,0,0.6,100\n1\n1\n1`;
    const grid = await readRaw(raw(33, record(1)));
    expect([grid.buses[3].name, susceptances(grid)]).toEqual(['11', near(1000, 1000, 500, 200)]);
    expect((await readRaw(raw(33, record(4)))).lines.map(({ name }) => name)).toEqual([
      '1_2_1',
      '1_2_3_T_w2',
      '1_2_3_T_w3',
    ]);
  });

  it('needs costs to be solved, and none to be written out', async () => {
    const file = fileOf(raw(33), 'grid.raw');
    expect(await refusal(() => readCase(file))).toMatch(/^grid\.raw: a RAW file has no costs.*"1_A".*--units/);
    const grid = await readCase(file, { needsNoCosts: true });
    expect([grid.thermal[0].curve[0].cost, grid.warnings.join()]).toEqual([
      [0, 0],
      expect.stringContaining('cost nothing'),
    ]);
    const priced = await readRaw(raw(33), 'bus,id,cost ($/MWh),no_load_cost\n1,a,10,55');
    expect(priced.thermal[0].curve[0].cost).toEqual([155, 1255]);
  });

  it.each([
    [raw(33).replace(' 33,', ' 29,'), 'line 1: RAW version "29" is not read'],
    [raw(33).replace('0, 100.0', '1, 100.0'), 'only changes another case'],
    [raw(33).replace("1,'A '", "9,'A '"), 'line 13: I: unknown bus 9'],
    [raw(33).replace('0.01 0.1', '0.01 x'), 'X (field 5): expected a number'],
    [raw(33).slice(0, raw(33).indexOf('1.25')), 'it is cut off'],
    [raw(33).replace(/Q\n$/, "0\n0\n'MT',3\n0\nQ"), 'multi-terminal DC lines are not modelled'],
  ])('refuses fault %#', async (text, cause) => expect(await refusal(() => readRaw(text))).toContain(cause));

  it.for([
    ['psse/case14.raw', 'psse/case14.m'],
    ['psse/case14_v35.raw', 'psse/case14.m'],
    ['psse/RTS-GMLC.RAW', 'matpower/case_RTS_GMLC.m'],
  ])('%s has the loads and lines of its MATPOWER twin', async (paths, context) => {
    needShared(context);
    const [ours, twin] = await Promise.all(
      paths.map((path) => readCase(sharedFile(`formats/${path}`), { needsNoCosts: true })),
    );
    const network = ({ lines }) =>
      lines.map(({ from, to, susceptance }) => `${[from, to].sort()} ${susceptance.toFixed(6)}`).sort();
    expect([ours.buses, network(ours)]).toEqual([twin.buses, network(twin)]);
  });
});
