import { expect, it } from 'vitest';
import { joinedPrices, lotsOf } from '../../../shared/coordinator/pricing/lots.ts';
import { readCase } from '../../../shared/formats/read-case.ts';
import { weightedCase } from '../../../shared/grid/weighted.ts';
import { NO_KEY, Program } from '../../../shared/model/program.ts';
import { cutRegion, pointCount } from '../../../shared/model/region.ts';
import { RegionProgram } from '../../../shared/model/region-program.ts';
import { fullScope } from '../../../shared/model/scope.ts';
import { Solver } from '../../../shared/model/solver.ts';
import { OFF, ON } from '../../../shared/resources/common.ts';
import { highs } from '../engine/engine.ts';
import { fileOf } from '../formats/samples.ts';
import { calm, cold, near } from './samples.ts';

const solver = new Solver(await highs(), () => Infinity);

it("with the peaker held off, a region knows each scenario's part of its cost, shedding included", async () => {
  const grid = weightedCase(await readCase(fileOf([calm(), cold()])));
  const region = cutRegion(grid, { name: '', buses: [0, 1] });
  const scope = fullScope(region);
  scope.statuses.fill(ON, 0, 6).fill(OFF, 6);
  const model = new RegionProgram(region, scope);
  const count = pointCount(region);
  for (let t = 0; t < 6; t++) model.program.row(NO_KEY, model.points.slice(t * count, t * count + 2).flat(), 0, 0);
  const { scenarioCosts } = model.read(solver.relaxation(model.program).values);
  expect(scenarioCosts).toEqual(near([0.75 * 2200, 0.25 * (2400 + 50 * 1000)]));
});

it("a scenario's constraints are priced together wherever they stand, unless an hour is shared", () => {
  const epoch = { constraints: [0, 2, 1, 3, 0].map((step) => ({ step })), prices: Float64Array.of(1, 2, 3, 4, 5) };
  const all = { steps: 4, scenarios: [{ name: 'a' }, { name: 'b' }] };
  const lots = lotsOf(epoch, all);
  const prices = lots.map((lot) => lot.prices);
  expect(prices).toEqual([Float64Array.of(1, 3, 5), Float64Array.of(2, 4)]);
  expect(joinedPrices(lots, prices)).toEqual(epoch.prices);
  expect(lotsOf(epoch, { ...all, sharedSteps: 1 })).toHaveLength(1);
});

it('a unit that thousands of blocks share is relaxed and rounded, from no basis and from a poor one', () => {
  // Each block needs half of the unit, which costs 1,000, or else pays 1.
  const program = Object.assign(new Program(), { hasBlocks: true });
  const blocks = 7000;
  const on = program.binary(1, 1000, 0, 1);
  for (let block = 0; block < blocks; block++) {
    const [output, shed] = [0, 2].map((cost, at) => program.variable(2 + 4 * block + at, cost, 0, 1));
    program.row(4 + 4 * block, [output, 1, on, -1], -Infinity, 0);
    program.row(5 + 4 * block, [output, 1, shed, 1], 0.5, 0.5);
  }
  const poor = () => new Uint8Array(2 + 4 * blocks).fill(1, 1, 2);
  expect([solver.relaxation(program), solver.relaxation(program, poor())].map(({ objective }) => objective)).toEqual(
    near([500, 500]),
  );
  expect(solver.rounding(program, 0.01, { basis: poor() }).objective).toBeCloseTo(1000, 3);
});
