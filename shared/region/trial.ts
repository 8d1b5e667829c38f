import { costScaleOf } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { type Change, changesTo } from '../model/changes.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, heldScope } from '../model/scope.ts';
import { charged, type Shadows } from '../model/shadows.ts';
import { OFF, ON } from '../resources/common.ts';
import { maxMw } from '../resources/thermal/rules.ts';
import { addOthersResponse, commit, commitScope } from './commitment.ts';
import type { Move, MoveInput } from './move.ts';
import { takersIn } from './move.ts';
import type { Solved } from './state.ts';

/*
 * The right change to a good schedule often takes two regions at once: one starts a unit only because another stops
 * one. In a trial one region forces its most doubtful change, and publishes just its new contribution and room. The
 * others decide again against that, and dispatch judges the whole.
 */

const nameOf = ({ unit, from, until }: Change) => `${unit} ${from} ${until}`;

/** The changes not yet tried on this best schedule, by their regret at the relaxation's prices. */
function untried({ system, territory: { own }, orders, state, market }: MoveInput, kept: Solved): Change[] {
  const { relaxed, trial } = state;
  const age = (change: Change) => trial?.tried[nameOf(change)] ?? -1;
  const room = (orders.gap ?? Infinity) * costScaleOf(system);
  // A start that not even the relaxation wants pays by itself at today's prices, or else only as the cover of
  // a stop, which has its own trial.
  const isUnwanted = ({ unit, from, until }: Change) =>
    [kept.dispatch, relaxed].every((known) =>
      known?.status.subarray(unit * own.steps + from, unit * own.steps + until).every((status) => status < 0.01),
    );
  const at = ({ prices, shadows }: { prices: Float64Array; shadows?: Shadows }) =>
    changesTo(charged(own, shadows), kept.dispatch.status, prices);
  // At a spike every idle unit seems to pay, so only the one that pays most for its size is tried.
  const perMw = ({ unit, from, until, regret }: Change) => regret / (until - from) / maxMw(own.thermal[unit], from);
  const today = { prices: market.prices, shadows: kept.shadows };
  const paying = at(today)
    .filter((change) => isUnwanted(change) && change.regret < 0)
    .sort((a, b) => perMw(a) - perMw(b));
  return [...at(relaxed ?? today).filter((change) => !isUnwanted(change)), ...paying.slice(0, 1)]
    .filter((change) => age(change) !== kept.id && change.regret < TUNING.trialRegret * room)
    .sort((a, b) => age(a) - age(b) || a.regret - b.regret);
}

/** Forces its likeliest change, or for a tender its last one again. */
export function force(input: MoveInput): Move | undefined {
  const { territory, subproblem, orders, state, market, solver } = input;
  const { own } = territory;
  const { kept } = state;
  if (!kept) return undefined;
  const tried = { ...state.trial?.tried };
  const changes = orders.turn?.span && state.trial?.last ? [state.trial.last] : untried(input, kept);
  for (const [at, change] of changes.entries()) {
    tried[nameOf(change)] = kept.id;
    const scope = heldScope(own, kept.dispatch, market.prices);
    const first = change.unit * own.steps;
    scope.statuses.fill(
      kept.dispatch.status[first + change.from] ? OFF : ON,
      first + change.from,
      first + change.until,
    );
    const { region: model } = subproblem.build(subproblem.widened(scope, false));
    addOthersResponse(model, input, { elastic: true });
    const optimum = solver.relaxation(model.program, state.iterate.basis?.slice());
    const nextRegret = changes[at + 1]?.regret ?? state.trial?.nextRegret ?? 0;
    if (optimum)
      return { dispatch: model.read(optimum.values), trial: { tried, forced: change, last: change, nextRegret } };
  }
  return { ...kept, trial: { tried, nextRegret: 0 } };
}

/** Decides again around the steps of the change, with any unit that the region has just forced held as it is. */
export function respond(input: MoveInput): Move | undefined {
  const { system, territory, orders, state, market } = input;
  const { own } = territory;
  const dispatch = state.current?.dispatch;
  if (!dispatch) return undefined;
  const scope = doubtfulScope(takersIn(input), dispatch, market.prices, TUNING.trialMargin * system.priceScale);
  for (const [i, open] of commitScope(input).statuses.entries()) scope.statuses[i] |= open;
  const [first, last] = orders.turn?.span ?? [0, own.steps];
  own.thermal.forEach(({ minUpSteps, minDownSteps }, g) => {
    const reach = Math.max(minUpSteps, minDownSteps, TUNING.trialReach) - 1;
    for (let t = 0, at = g * own.steps; t < own.steps; t++, at++) {
      if (t < first - reach || t > last + reach) scope.statuses[at] = dispatch.status[at] ? ON : OFF;
    }
  });
  return { dispatch: commit(input, withForced(input, scope))?.dispatch ?? dispatch };
}

/** A response or a repair that undid the change on trial would only lead back to the best schedule. */
export function withForced({ territory: { own }, state: { trial, current } }: MoveInput, scope: Scope): Scope {
  if (!trial?.forced || !current) return scope;
  const statuses = scope.statuses.slice();
  for (let t = 0, at = trial.forced.unit * own.steps; t < own.steps; t++, at++)
    statuses[at] = current.dispatch.status[at] ? ON : OFF;
  return { ...scope, statuses };
}
