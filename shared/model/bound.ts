import { priceAt } from '../resources/common.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import type { Response } from '../resources/resource.ts';
import { marketOf, type RegionCase } from './region.ts';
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
  const effort = { solver, thorough, respond };
  let term = 0;
  region.balancePenalty.forEach((penalty, t) => {
    region.buses.forEach(({ loadMw }, bus) => {
      const price = priceAt(market, bus, t);
      const shedMw = price > penalty ? Math.max(loadMw[t], 0) : 0;
      term += price * loadMw[t] + (penalty - price) * shedMw;
      respond?.(bus, t, shedMw - loadMw[t]);
    });
  });
  for (const resource of RESOURCES) {
    for (const element of elementsOf(region, resource)) term += resource.boundTerm(element, market, effort);
  }
  return term;
}
