import { describe, expect, it } from 'vitest';
import { networksByStep } from '../../../shared/grid/network.ts';
import { dispatchFrom, scheduleFrom } from '../../../shared/model/assembly.ts';
import { boundTerm } from '../../../shared/model/bound.ts';
import { NO_KEY } from '../../../shared/model/program.ts';
import { cutRegion, pointCount } from '../../../shared/model/region.ts';
import { RegionProgram } from '../../../shared/model/region-program.ts';
import { rescued } from '../../../shared/model/rescue.ts';
import { fullScope, undominatedScope } from '../../../shared/model/scope.ts';
import { Solver } from '../../../shared/model/solver.ts';
import { checkSchedule } from '../../../shared/verify/check.ts';
import { highs } from '../engine/engine.ts';
import { seeded } from '../grid/build.ts';
import { richCase } from '../resources/cases.ts';

const solver = new Solver(await highs(), () => Infinity);
const EXACT = { absoluteGap: 1e-7, relativeGap: 0 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])('a region with every resource (seed %i)', (seed) => {
  const rich = richCase(seed);
  const grid = { ...rich, lines: rich.lines.map(({ tripped, ...line }) => line) };
  const whole = { name: 'all', buses: [...grid.buses.keys()] };
  const region = cutRegion(grid, whole);
  const [count, busCount, random] = [pointCount(region), grid.buses.length, seeded(seed)];
  const prices = Float64Array.from({ length: grid.steps * count }, (_, at) =>
    at % count < busCount ? random(-20, 90) : random(0, 12),
  );

  /** The region's best answer to the prices, with supply meeting load if `balanced`. */
  function answer(scope, balanced = false) {
    const model = new RegionProgram(region, scope);
    for (const [at, point] of model.points.entries()) model.program.addCost(point, -prices[at]);
    for (let t = 0; balanced && t < grid.steps; t++) {
      model.program.row(NO_KEY, model.points.slice(t * count, t * count + busCount).flat(), 0, 0);
    }
    const { values, objective } = solver.integer(model.program, EXACT);
    return { objective, dispatch: model.read(values), switches: model.program.evaluate(model.switches, values) };
  }

  it('keeps every rule, and agrees with the checker on its cost, its points and its switches', () => {
    const { dispatch, switches } = answer(fullScope(region), true);
    const schedule = scheduleFrom(grid, [whole], [dispatch]);
    const { violations, cost, costs, injectionMw, heldMw, thermal } = checkSchedule(grid, schedule);
    expect(violations).toEqual([]);
    expect(dispatch.cost).toBeCloseTo(cost - costs.shortfall - costs.overflow, 3);
    const points = grid.balancePenalty.flatMap((_, t) =>
      [...injectionMw, ...heldMw].map((mw) => expect.closeTo(mw[t], 5)),
    );
    expect([...dispatch.pointMw]).toEqual(points);
    expect([...dispatchFrom(grid, whole.buses, region, schedule).pointMw]).toEqual(points);
    expect(switches).toBeCloseTo(sum(thermal.flatMap(({ switchOn, switchOff }) => [...switchOn, ...switchOff])), 5);
  });

  it('is bounded from below, and loses nothing to the scope that the bound leaves', () => {
    const { objective } = answer(fullScope(region));
    const [quick, thorough] = [false, true].map((effort) => boundTerm(region, prices, solver, effort));
    expect(quick).toBeLessThanOrEqual(thorough + 1e-6);
    expect(thorough).toBeLessThanOrEqual(objective + 1e-4);
    expect(answer(undominatedScope(region, prices, objective - quick + 1e-4)).objective).toBeCloseTo(objective, 3);
  });

  it('is rescued from an answer that does not balance, with its reserves within their rules', () => {
    const rough = scheduleFrom(grid, [whole], [answer(fullScope(region)).dispatch]);
    const { violations, heldMw } = checkSchedule(grid, rescued(grid, networksByStep(grid), rough, 0.5, new Set()));
    expect(violations).toEqual([]);
    expect(sum(heldMw.flat())).toBeGreaterThan(0);
  });
});
