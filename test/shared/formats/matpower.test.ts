import { describe, expect, it } from 'vitest';
import { MATPOWER, readMatpower, refusal } from './samples.ts';

const edited = (from, to) => {
  expect(MATPOWER).toContain(from);
  return MATPOWER.replace(from, () => to);
};

const VERSION_1 = MATPOWER.replace('mpc =', '[baseMVA, bus, gen, branch, areas, gencost] =')
  .replace("mpc.version = '2';\n", '')
  .replaceAll('mpc.', '');

describe('a MATPOWER case alone', () => {
  it('is one hour with every unit on, no start costs, and shunts as load', async () => {
    const grid = await readMatpower();
    expect(grid).toMatchObject({ steps: 1, warnings: [] });
    expect(grid.buses).toEqual([
      { name: '10', loadMw: [0], area: '1' },
      { name: '20', loadMw: [40], area: '1' },
      { name: '35', loadMw: [125], area: '2' },
    ]);
    for (const unit of grid.thermal) expect(unit).toMatchObject({ mustRun: [true], startups: [{ cost: 0 }] });
  });

  it('has susceptances in MW per radian, with taps, shifts and 0 as no limit', async () => {
    const { lines } = await readMatpower();
    expect(lines.map(({ susceptance }) => susceptance)).toEqual([1000, 500, 800]);
    expect(lines.map(({ normalLimitMw }) => normalLimitMw[0])).toEqual([Infinity, 80, Infinity]);
    expect(lines[1].emergencyLimitMw).toEqual([95]);
    expect(lines[2].phaseShiftRad).toBeCloseTo(-Math.PI / 60, 12);
  });

  it('extends a piecewise curve along its end segments', async () => {
    expect((await readMatpower()).thermal[1].curve[0]).toEqual({ mw: [10, 50, 100], cost: [300, 1100, 2600] });
  });

  it('follows a polynomial to 0.02% wherever the unit can be dispatched', async () => {
    const { mw, cost } = (await readMatpower()).thermal[0].curve[0];
    expect([mw[0], mw.at(-2), mw.at(-1)]).toEqual([20, 165, 200]);
    for (let point = 1; point < mw.length - 1; point++) {
      const middle = (mw[point - 1] + mw[point]) / 2;
      const exact = 0.02 * middle ** 2 + 10 * middle + 50;
      expect(Math.abs((cost[point - 1] + cost[point]) / 2 / exact - 1)).toBeLessThan(2e-4);
    }
  });

  it('takes negative and infinite output limits', async () => {
    const grid = await readMatpower(edited('1 100 10;', '1 0 -30;').replace('1 200 20', '1 Inf 20'));
    expect(grid.thermal[1].curve[0]).toEqual({ mw: [-30, 0], cost: [-500, 100] });
    expect(grid.thermal[0].curve[0].mw.at(-1)).toBe(165 + 30);
  });

  it('leaves out what is isolated or out of service, and keeps the row numbers in names', async () => {
    const isolated = await readMatpower(edited('20 2  40', '20 4  40'));
    expect([isolated.buses, isolated.thermal, isolated.lines].map((list) => list.map(({ name }) => name))).toEqual([
      ['10', '35'],
      ['g1'],
      ['l3'],
    ]);
    const out = await readMatpower(edited('100 1 200', '100 0 200').replace('0   0 1 -360', '0   0 0 -360'));
    expect([...out.thermal, ...out.lines].map(({ name }) => name)).toEqual(['g2', 'l2', 'l3']);
    expect(out.warnings.join()).toMatch(/"g1".*"l1"/);
  });

  it.each([
    ['comments', edited('mpc.gen = [', "%{\nmpc.gen = [1];\n%}\nmpc.gen = [ % it's ]; here\n% 1 2 3;")],
    ['continued lines and commas', edited('10 90 0 Inf', '10, 9e1 ... rest; of it\n 0, Inf')],
    ['rows with no semicolon', MATPOWER.replaceAll('0.9;', '0.9')],
    ['names that hold % and quotes', `${MATPOWER}mpc.bus_name = {'50% ]'; 'O''Hare'; "x;"};\nend`],
    ['another variable', MATPOWER.replaceAll('mpc', 'grid')],
    ['version 1', `${VERSION_1}areas = [1 10];\nreturn;`],
    ['version 1, solved', VERSION_1.replaceAll('-360 360', '1.5 2 -1.5 -2')],
    ['CRLF', MATPOWER.replaceAll('\n', '\r\n')],
  ])('reads the same with %s', async (_, text) => {
    expect(await readMatpower(text)).toEqual(await readMatpower());
  });

  it('warns of other fields and idle code', async () => {
    const { warnings } = await readMatpower(`${MATPOWER}mpc.softlims.RATE_A.cost = 25;\nkv = mpc.bus(1, 10);`);
    expect(warnings.join('\n')).toMatch(/"mpc.softlims"[\s\S]*"line 23"/);
  });

  it.each([
    [`${MATPOWER}mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;`, /line 22: .*changes the tables/],
    [`${MATPOWER}for k = 1:2\n  mpc.gen(k, 9) = 0;\nend`, /line 23: .*changes the tables/],
    [`${MATPOWER}mpc = scale_load(2, mpc);`, /line 22: .*changes the tables/],
    [`${MATPOWER}mpc.("bus")(1, 3) = 5;`, /line 22: .*changes the tables/],
    [`${MATPOWER}eval('mpc.baseMVA = 1');`, /line 22: .*may change the tables/],
    [`${MATPOWER}mpc.baseMVA = 10;`, /line 22: .*defined twice/],
    [edited('mpc.baseMVA = 100;', 'if big\nmpc.baseMVA = 100;\nend'), /line 4: .*depends on the code in line 3/],
    [edited('0.9;\n];', '0.9;\n] * 2;'), /line 4: .*computed by code/],
    [edited('2  40', '2  80/2'), /line 6: "80\/2" is not a number/],
    [edited('2  40 0', '2  40'), /line 6: this row has 12 values/],
    [edited('2  40', '2  NaN'), /line 6: bus 2: PD \(column 3\)/],
    [edited('20 2  40', '10 2  40'), /line 6: bus 2: bus number 10 is defined twice/],
    [edited('20 35 0 0.2', '20 36 0 0.2'), /line 15: branch 2: unknown bus 36/],
    [edited('0 0.2', '0 0'), /line 15: branch 2: the branch from bus 20 to 35 has zero reactance/],
    [edited("'2'", "'3'"), /mpc.version: expected version 1 or 2/],
    [edited('function mpc', 'function [baseMVA, bus]'), /line 1: .*must return one struct/],
    [`${VERSION_1}bus(:, 3) = 0;`, /line 21: .*changes the tables/],
    [MATPOWER.slice(0, MATPOWER.indexOf('mpc.gencost')), /mpc.gencost is missing/],
    [MATPOWER.slice(0, -20), /line 18: .*cut off/],
  ])('refuses fault %#', async (text, cause) => {
    const message = await refusal(() => readMatpower(text));
    expect(message).toMatch(/^grid\.m: /);
    expect(message).toMatch(cause);
  });
});
