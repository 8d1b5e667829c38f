import { describe, expect, it } from 'vitest';
import { readCase } from '../../../shared/formats/read-case.ts';
import { intactLimitsMw } from '../../../shared/grid/limits.ts';
import { lossAt } from '../../../shared/resources/line-loss/curve.ts';
import { fileOf, MATPOWER, readMatpower, refusal } from './samples.ts';

const DC_LINE = 'mpc.dcline = [10 35 1 0 0 0 0 1 1 5 60 0 0 0 0 2 0.1; 10 20 0 0 0 0 0 1 1 0 9 0 0 0 0 0 0];\n';
const RESERVES = `mpc.reserves.zones = [0 1; 1 1];
mpc.reserves.req = [10; 30];
mpc.reserves.cost = [2; 3];
mpc.reserves.qty = [25; 15];
`;
const INTERFACES = 'mpc.if.map = [1 -1; 1 3; 2 2];\nmpc.if.lims = [1 -15 Inf];\n';

describe('a MATPOWER case', () => {
  it('has DC lines whose fixed loss is a load at the far end', async () => {
    const { dcLines, buses, warnings } = await readMatpower(MATPOWER + DC_LINE);
    expect(dcLines).toMatchObject([
      { name: 'dc1', from: 0, to: 2, minMw: [5], maxMw: [60], efficiency: 0.9, cost: [0] },
    ]);
    expect([buses[2].loadMw, warnings]).toEqual([[127], [expect.stringMatching(/out of service.*"dc2"/)]]);
  });

  it('has a line in parallel for each segment of a DC cost', async () => {
    const { dcLines } = await readMatpower(
      `${MATPOWER}${DC_LINE}mpc.dclinecost = [1 0 0 3 0 0 20 40 60 200; 2 0 0 2 0 0];`,
    );
    expect(dcLines).toMatchObject([
      { minMw: [5], maxMw: [20], cost: [2] },
      { name: 'dc1.2', minMw: [0], maxMw: [40], cost: [4] },
    ]);
  });

  it.each([
    ['-9 9', [-50, 50]],
    ['-360 9', [-Infinity, 50]],
    ['0 18', [0, 100]],
    ['0 0', [-Infinity, Infinity]],
  ])('limits the flow in each direction by the angles %s', async (angles, limits) => {
    const { lines } = await readMatpower(MATPOWER.replace('-360 360', angles));
    const inPi = intactLimitsMw(lines[0], 0).map((mw) => Number((mw / Math.PI).toFixed(9)) + 0);
    expect(inPi).toEqual(limits);
  });

  it('pays SHUTDOWN only as a commitment problem, unless the units table says otherwise', async () => {
    const text = MATPOWER.replace('2 300 0', '2 300 80').replace('1 100 0', '1 100 40');
    const costs = async (units) => (await readMatpower(text, { units })).thermal.map((unit) => unit.shutdownCost);
    expect([await costs(undefined), await costs('unit,shutdown_cost\ng2,7')]).toEqual([
      [0, 0],
      [80, 7],
    ]);
  });

  it('nests a reserve zone that lies within another', async () => {
    const { reserves, thermal, warnings } = await readMatpower(`${MATPOWER}${RESERVES}mpc.reserves.mu.l = [0; 0];`);
    expect(reserves).toMatchObject([{ amountMw: [10], parent: 1, shortfallPenalty: [Infinity] }, { amountMw: [30] }]);
    expect(thermal).toMatchObject([
      { reserves: [1], offers: [{ cost: [2], limitMw: [25] }] },
      { reserves: [0], offers: [{ cost: [3], limitMw: [15] }] },
    ]);
    expect(warnings).toEqual([]);
  });

  it('has the interfaces that have limits', async () => {
    const { interfaces } = await readMatpower(MATPOWER + INTERFACES);
    const lines = [
      { line: 0, weight: -1 },
      { line: 2, weight: 1 },
    ];
    expect(interfaces).toMatchObject([{ name: 'if1', lines, lowerMw: [-15], upperMw: [Infinity] }]);
  });

  it('skips reserves that code sets, with a warning', async () => {
    const { reserves, warnings } = await readMatpower(`${MATPOWER}${RESERVES}mpc.reserves.req(1) = 5;`);
    expect([reserves, warnings]).toEqual([[], [expect.stringMatching(/set by code.*"mpc.reserves"/)]]);
  });

  it.each([
    [DC_LINE.replace('10 35', '10 36'), /line 22: dcline 1: unknown bus 36/],
    [DC_LINE.replace('5 60', '70 60'), /dcline 1: no flow lies between PMIN, 70, and PMAX, 60/],
    [RESERVES.replace('[10; 30]', '10'), /zones needs 1 rows/],
    [RESERVES.replace('[2; 3]', '[2; 3; 4]'), /cost has 3 entries, but there are 2 units/],
    [INTERFACES.replace('1 3', '1 4'), /if.map 2: branch \(column 2\): expected a branch from 1 to 3/],
  ])('refuses fault %#', async (text, cause) => {
    expect(await refusal(() => readMatpower(MATPOWER + text))).toMatch(cause);
  });
});

it('makes loss curves that lie a little above the resistance times the flow squared', async () => {
  const file = fileOf(MATPOWER.replace(/(mpc\.branch = \[\s*\S+\s+\S+\s+)\S+/, '$10.02'), 'case.m');
  expect((await readCase(file)).losses).toEqual([]);
  const [loss] = (await readCase(file, { losses: true })).losses;
  for (const mw of [20, 33, 47]) {
    expect(lossAt(loss, -mw) / ((0.02 * mw * mw) / 100)).toBeGreaterThan(0.9999);
    expect(lossAt(loss, mw) / ((0.02 * mw * mw) / 100)).toBeLessThan(1.06);
  }
});
