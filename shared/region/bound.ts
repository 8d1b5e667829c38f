import { constraintsTerm } from '../admm/constraints.ts';
import { addScaled } from '../admm/vectors.ts';
import { tolledUnits } from '../model/bottlenecks.ts';
import { boundTerm } from '../model/bound.ts';
import type { RegionCase } from '../model/region.ts';
import type { Solver } from '../model/solver.ts';
import type { BoundRequest } from '../protocol/screening.ts';
import type { Context } from './context.ts';
import { pointPrices } from './patterns.ts';
import type { RegionState } from './state.ts';
import type { Territory } from './territory.ts';

/** A price that is below minus the penalty by less is rounding. */
const ROUNDING = 1e-9;

/** The region's term of the bound. At a price that pays a bus to spill there is none, and it asks for lower ones. */
export function answerBoundRequest(
  { territory, subproblem }: Context,
  state: RegionState,
  boundRequest: BoundRequest,
  solver: Solver,
): RegionState {
  const { own, terminals } = territory;
  const { ownConstraints } = subproblem;
  const { system: prices, congestion } = terminals.pricesAt(boundRequest.prices, state.aliases.flows);
  const ownPrices = Float64Array.from(ownConstraints.constraints, ({ subject, step }, i) =>
    Math.max(state.current?.ownPrices[i] ?? 0, subject.kind === 'balance' ? -own.balancePenalty[step] : 0),
  );
  addScaled(prices, pointPrices(ownConstraints, ownPrices, prices.length), 1);
  const shrink = Float64Array.from(own.balancePenalty, (penalty, t) => {
    let factor = 1;
    for (let i = t * terminals.pointCount, end = i + own.buses.length; i < end; i++) {
      const room = prices[i] + penalty;
      if (room + congestion[i] < -ROUNDING * penalty)
        factor = Math.min(factor, Math.max(room / -congestion[i], 0) || 0);
    }
    return factor;
  });
  addScaled(prices, congestion, 1);
  const boundId = boundRequest.id;
  const termAt = () => {
    const pointMw = new Float64Array(prices.length);
    const tolled = withTolls(territory, state, boundRequest, prices);
    const term = boundTerm(tolled, prices, solver, boundRequest.thorough, (point, t, mw) => {
      pointMw[t * terminals.pointCount + point] += mw;
    });
    const response = boundRequest.ascends
      ? terminals.pricedValuesOf(pointMw, boundRequest.prices, state.aliases.flows)
      : undefined;
    return { term: term + constraintsTerm(ownConstraints.constraints, ownPrices), response };
  };
  const bound = { boundId, ...(shrink.some((factor) => factor < 1) ? { shrink } : termAt()) };
  return { ...state, bound, publication: { ...state.publication, boundId } };
}

/**
 * What a unit makes beyond its bottleneck is either spilled or overloads a line. So the bound may charge it for that
 * whichever penalty is less, net of what these prices charge already.
 */
function withTolls(
  { own, region, terminals }: Territory,
  { aliases }: RegionState,
  boundRequest: BoundRequest,
  prices: Float64Array,
): RegionCase {
  const priced = boundRequest.prices.flows.filter((part) => part.region === region);
  const thermal = tolledUnits(own, ({ bus, lines, overflowPenalty }) => {
    const unspent = [...overflowPenalty];
    for (const { flow, step, price } of priced) {
      if (aliases.flows[flow].lines.some(({ line }) => lines.includes(line))) unspent[step] -= Math.abs(price);
    }
    return own.balancePenalty.map((penalty, t) =>
      Math.max(Math.min(unspent[t], penalty + prices[t * terminals.pointCount + bus]), 0),
    );
  });
  return { ...own, thermal };
}
