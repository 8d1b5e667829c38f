import { HARD_TOLERANCE_MW, lossOwner, needsCapacity, violationMw } from '../admm/constraints.ts';
import { TUNING } from '../admm/tuning.ts';
import type { Dispatch } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { fullScope, roundedScope } from '../model/scope.ts';
import type { Constraint } from '../protocol/epoch.ts';
import { ON } from '../resources/common.ts';
import { openStatuses } from '../resources/thermal/rules.ts';
import { addHeldConstraints, addInertia } from './held-constraints.ts';
import type { Move, MoveInput } from './move.ts';
import { contributions, pointPrices } from './patterns.ts';
import { steepPenalty } from './subproblem.ts';

/**
 * A turn in primal recovery. A late run cannot go back to deciding, and among many regions that would cost more than one
 * spare unit does. There a region starts units for what is lacking.
 */
export function recover(input: MoveInput, scope: Scope): Move | undefined {
  const held = withOthersHeld(input, scope, input.market.constraints);
  const mayStart = !input.orders.turn?.isPriced && (input.isLate || input.system.size.hasManyRegions);
  const helped = held && mayStart ? withUnitsStarted(input, scope, held) : undefined;
  const dispatch = helped ?? held;
  return dispatch && { dispatch };
}

/** With every constraint at its true penalty. */
function withOthersHeld(
  { system, territory, subproblem, orders, epoch, state, market, solver }: MoveInput,
  scope: Scope,
  constraints: readonly Constraint[],
): Dispatch | undefined {
  const closing = orders.turn?.task === 'close';
  // Leaving a mismatch to the next region must cost a little more than really shedding it.
  const penaltyOf = (constraint: Constraint) => {
    if (constraint.subject.kind !== 'balance') return steepPenalty(constraint);
    return closing ? 1000 * constraint.priceCap : 1.001 * constraint.penalty + 1e-3;
  };
  const relief = closing ? fullScope(territory.own).relief : scope.relief;
  const { region: model } = subproblem.build(subproblem.widened({ ...scope, relief }, false));
  // No flow could move if the others' lossy lines were held. They are paid for at their prices, and follow in their own turns.
  const isOthers = ({ subject }: Constraint) => (lossOwner(subject) ?? territory.region) !== territory.region;
  const lossPrices = pointPrices(
    market,
    epoch.prices.map((price, i) => (isOthers(constraints[i]) ? price : 0)),
    model.points.length,
  );
  for (const [i, price] of lossPrices.entries()) if (price !== 0) model.program.addCost(model.points[i], -price);
  const held = constraints.map((constraint) => (isOthers(constraint) ? { ...constraint, shape: -1 } : constraint));
  addHeldConstraints(model, { constraints: held, patterns: market.patterns }, penaltyOf, market.othersMw);
  addInertia(model, state.iterate.pointMw, TUNING.inertia * system.priceScale);
  const optimum = solver.relaxation(model.program);
  return optimum && model.read(optimum.values);
}

/** Undefined if the others' running units have room for all that `held` leaves, or none of its own can help. */
function withUnitsStarted(input: MoveInput, scope: Scope, held: Dispatch): Dispatch | undefined {
  const { terms, territory, orders, market, isLate } = input;
  const { own } = territory;
  const share = isLate ? TUNING.lateRoom : 1;
  const roomMw = input.others.spareMw.map((mw) => (orders.turn?.task === 'close' ? 0 : share * Math.max(mw, 0)));
  const constraints = market.constraints.map((constraint) => {
    if (needsCapacity(terms.seams, constraint.subject))
      return { ...constraint, lowerMw: constraint.lowerMw - roomMw[constraint.step] };
    // With time left, dispatch is the cheaper way to relieve a line.
    return isLate || lossOwner(constraint.subject) !== undefined
      ? constraint
      : { ...constraint, lowerMw: -Infinity, upperMw: Infinity };
  });
  const ownMw = contributions(market, held.pointMw);
  const isMissed = constraints.some((constraint, i) => {
    const totalMw = ownMw[i] + market.othersMw[i];
    const lackingMw =
      constraint.subject.kind === 'flow' ? violationMw(constraint, totalMw) : constraint.lowerMw - totalMw;
    return (
      lackingMw > HARD_TOLERANCE_MW && lossOwner(constraint.subject) === undefined && market.patterns[constraint.shape]
    );
  });
  if (!isMissed && !(isLate && held.shedMw.some((mw) => mw > 0))) return undefined;
  const statuses = scope.statuses.slice();
  own.thermal.forEach((unit, g) => {
    for (const [t, open] of openStatuses(unit).entries()) statuses[g * own.steps + t] |= open & ON;
  });
  const relaxed = withOthersHeld(input, { ...scope, statuses }, constraints);
  if (!relaxed || relaxed.status.every((status, at) => status === held.status[at])) return undefined;
  return withOthersHeld(input, roundedScope(own, relaxed, market.prices, 1e-3), market.constraints);
}
