import { priceAt } from '../resources/common.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import type { Effort, Market, Resource, Response } from '../resources/resource.ts';
import { marketOf, type RegionCase } from './region.ts';
import { RegionProgram } from './region-program.ts';
import { scenariosIn, stepsIn } from './scenarios.ts';
import { fullScope } from './scope.ts';
import { charged, shadowCount, shadowTerm } from './shadows.ts';
import type { Solver } from './solver.ts';

/**
 * A region's term of the Lagrangian bound: no more than its least cost net of revenue at these prices, with nothing
 * held and shedding open at every bus. No price may be below minus the balance penalty, or spilling would be unbounded.
 * `thorough` also solves units whose ramps matter as linear programs, which is slower and tighter.
 */
export function boundTerm(
  region: RegionCase,
  prices: Float64Array,
  solver?: Solver,
  thorough = false,
  respond?: Response,
): number {
  const market = marketOf(region, prices);
  if (shadowCount(region) === 0) return separateTerms(region, market, { solver, thorough, respond });
  // Rules that bind several units get their shadow prices from the region's relaxation, which is a bound as well.
  const model = new RegionProgram({ ...region, bottlenecks: [], extension: undefined }, fullScope(region));
  const count = model.points.length / region.steps;
  for (const [i, form] of model.points.entries())
    model.program.addCost(form, -priceAt(market, i % count, Math.floor(i / count)));
  const relaxed = solver?.relaxation(model.program);
  if (relaxed && respond)
    for (const [i, mw] of model.read(relaxed.values).pointMw.entries()) respond(i % count, Math.floor(i / count), mw);
  const shadows = model.shadowsAt(relaxed?.rowDuals ?? new Float64Array()) ?? new Float64Array();
  const term =
    separateTerms(charged(region, shadows), market, { solver, thorough }) + shadowTerm(region, market, shadows);
  return Math.max(term, relaxed?.bound ?? -Infinity);
}

function separateTerms(region: RegionCase, market: Market, effort: Effort): number {
  const { respond } = effort;
  let term = 0;
  region.balancePenalty.forEach((penalty, t) => {
    region.buses.forEach(({ loadMw }, bus) => {
      const price = priceAt(market, bus, t);
      const shedMw = price > penalty ? Math.max(loadMw[t], 0) : 0;
      term += price * loadMw[t] + (penalty - price) * shedMw;
      respond?.(bus, t, shedMw - loadMw[t]);
    });
  });
  const [thermal, ...others] = RESOURCES;
  term += termsOf(region, thermal, market, effort);
  // Only a thermal unit binds the scenarios together.
  for (const [s, own] of scenariosIn(region).entries()) {
    const prices = marketOf(own, stepsIn(region, market.prices, s));
    const shifted: Response | undefined = respond && ((point, t, mw) => respond(point, s * own.steps + t, mw));
    for (const resource of others) term += termsOf(own, resource, prices, { ...effort, respond: shifted });
  }
  return term;
}

const termsOf = (region: RegionCase, resource: Resource, market: Market, effort: Effort): number =>
  elementsOf(region, resource).reduce(
    (sum, element, index) => sum + resource.boundTerm(element, market, effort, index),
    0,
  );
