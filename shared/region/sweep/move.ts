import { clearingPrices } from '../../admm/prices.ts';
import { priceScaleAt } from '../../admm/system.ts';
import { TUNING } from '../../admm/tuning.ts';
import { addScaled, combined } from '../../admm/vectors.ts';
import { type Dispatch, emptyDispatch, type RegionCase, suitsMeritOrder } from '../../model/region.ts';
import { fullScope, heldScope } from '../../model/scope.ts';
import { FREE } from '../../resources/common.ts';
import { RESOURCES } from '../../resources/list.ts';
import type { Move, MoveInput } from '../move.ts';
import { type ConstraintSet, contributionOf, pointPrices } from '../patterns.ts';
import { addTravel, groupPoints, travelOf } from '../proximal.ts';
import { step } from '../step.ts';
import { commitUnits, priceCapacity } from './commit.ts';
import { dispatchByMerit } from './dispatch.ts';
import { dispatchRest } from './rest.ts';

/**
 * A region's part of a sweep. Its units commit by their dynamic programs, and equation (2) is then solved by merit order, where one will do.
 * The result need not keep every rule, so it is only ever a starting point for dispatch.
 */
export function sweep(input: MoveInput): Move | undefined {
  const { territory, state, market } = input;
  const { own } = territory;
  const { iterate } = state;
  const { set, ownPrices, prices, pricesBefore } = withOwnConstraints(input);
  const dispatch = emptyDispatch(own);
  const capacity = priceCapacity(input);
  const centreMw = commitUnits(input, dispatch, prices, capacity);
  addScaled(centreMw, iterate.pointMw, 1);

  const { capacityPrices, shortSweeps } = capacity;
  if (!suitsMeritOrder(own)) {
    const move = dispatchByProgram(input, dispatch.status, centreMw, prices);
    return move && { ...move, sweep: { capacityPrices, shortSweeps, reserveCosts: new Float64Array() } };
  }
  const rest = dispatchRest(input, prices, pricesBefore);
  if (rest) addScaled(centreMw, rest.fromMw, -1);
  const weights = rest ? state.weights.map((weight, i) => weight - rest.weights[i]) : state.weights;
  const groups = groupPoints(own, set, TUNING.groupTolerance);
  const extrapolated = combined(2, prices, -1, pricesBefore);
  const reserveCosts = state.sweep?.reserveCosts.slice() ?? new Float64Array(own.steps * own.reserveCount);
  const marginalCosts = dispatchByMerit(
    own,
    dispatch,
    { prices: extrapolated, centreMw, weights, groups },
    reserveCosts,
  );
  if (rest) addRest(own, dispatch, rest.dispatch);

  const next = { pointMw: dispatch.pointMw, prices: market.prices, marginalCosts };
  return {
    dispatch,
    ownPrices,
    iterate: next,
    // Starts and stops count as travel, so that a price at which units keep switching gets the weight to steady it.
    travel: addTravel(travelOf(groups, state.weights, iterate, next), state.travel),
    sweep: { capacityPrices, shortSweeps, reserveCosts, rest: rest?.iterate },
  };
}

/** Equation (2) as a linear program, on these thermal statuses or, if an energy limit rules them out, on any. */
function dispatchByProgram(input: MoveInput, status: Float64Array, centreMw: Float64Array, prices: Float64Array) {
  const { territory, state, market } = input;
  const { own } = territory;
  const thermal = status.subarray(0, own.thermal.length * own.steps);
  const scope = heldScope(own, { ...(state.current?.dispatch ?? emptyDispatch(own)), status }, prices);
  scope.statuses.fill(FREE, thermal.length);
  const moved = { ...input, state: { ...state, iterate: { ...state.iterate, pointMw: centreMw } } };
  const move = step(moved, scope) ?? step(moved, fullScope(own));
  if (!move?.iterate) return undefined;
  move.dispatch.status.set(thermal);
  // A shadow price leaps when a unit starts or stops, and the units would leap back.
  const before = state.current?.shadows;
  const shadows =
    move.shadows && before ? combined(TUNING.shadowShare, move.shadows, 1 - TUNING.shadowShare, before) : move.shadows;
  const groups = groupPoints(own, market, TUNING.groupTolerance);
  return {
    ...move,
    shadows,
    travel: addTravel(travelOf(groups, state.weights, state.iterate, move.iterate), state.travel),
  };
}

/** A merit order cannot hold the region's own islands and reserves as constraints, so it prices them by equation (3), like the others. */
function withOwnConstraints({ system, subproblem, state, market }: MoveInput) {
  const { iterate, weights, current } = state;
  const { constraints, patterns } = subproblem.ownConstraints;
  const priced = constraints.flatMap((constraint, i) => (constraint.subject.kind === 'flow' ? [] : [i]));
  if (priced.length === 0) {
    return {
      set: market,
      ownPrices: new Float64Array(constraints.length),
      prices: market.prices,
      pricesBefore: iterate.prices,
    };
  }
  const before = Float64Array.from(
    constraints,
    ({ subject, step }, i) => current?.ownPrices[i] ?? (subject.kind === 'balance' ? priceScaleAt(system, step) : 0),
  );
  const pricesBefore = pointPrices(subproblem.ownConstraints, before, weights.length);
  const { interceptMw } = contributionOf(subproblem.ownConstraints, weights, iterate.pointMw, pricesBefore);
  const blocks = priced.map((first) => {
    const { shape, step } = constraints[first];
    const pattern = patterns[shape] ?? new Float64Array();
    const weight = pattern.reduce((sum, factor, j) => sum + factor * weights[step * pattern.length + j], 0);
    return { first, count: 1, gram: Float64Array.of(weight), regions: [] };
  });
  const ownPrices = clearingPrices(constraints, blocks, interceptMw, before);
  const prices = pointPrices(subproblem.ownConstraints, ownPrices, weights.length);
  addScaled(prices, market.prices, 1);
  addScaled(pricesBefore, iterate.prices, 1);
  const set: ConstraintSet = {
    constraints: [
      ...market.constraints,
      ...priced.map((i) => ({ ...constraints[i], shape: market.patterns.length + constraints[i].shape })),
    ],
    patterns: [...market.patterns, ...patterns],
  };
  return { set, ownPrices, prices, pricesBefore };
}

function addRest(own: RegionCase, dispatch: Dispatch, rest: Dispatch): void {
  for (const { field } of RESOURCES.flatMap(({ decisions }) => decisions))
    if (field !== 'on') addScaled(dispatch[field], rest[field], 1);
  dispatch.status.set(rest.status, own.thermal.length * own.steps);
  addScaled(dispatch.pointMw, rest.pointMw, 1);
  dispatch.cost += rest.cost;
}
