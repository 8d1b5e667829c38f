import { TUNING } from '../admm/tuning.ts';
import { type Dispatch, isWhole } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, fullScope, heldScope, priceTakingScope, roundedScope } from '../model/scope.ts';
import type { Solver } from '../model/solver.ts';
import { outputWindows } from '../model/windows.ts';
import { isPending } from '../protocol/readiness.ts';
import { FREE } from '../resources/common.ts';
import { commit, commitScope } from './commitment.ts';
import type { Market, Reading } from './market.ts';
import { groupPoints, proximalStep } from './proximal.ts';
import { settle } from './recovery.ts';
import { reversed } from './reversal.ts';
import type { RegionState } from './state.ts';
import { force, respond, withForced } from './trial.ts';

/** Everything that a move is made from. */
export type MoveInput = Reading & { state: RegionState; market: Market; solver: Solver };

/** What one solve changes. */
export type Move = { dispatch: Dispatch; ownPrices?: Float64Array } & Partial<
  Pick<RegionState, 'iterate' | 'travel' | 'trial'>
>;

/** The solve that the region's command and the phase call for. Undefined if its units have no schedule at all. */
export function chooseMove(input: MoveInput): Move | undefined {
  const { system, territory, orders, epoch, state, market } = input;
  const { own, region, terminals } = territory;
  const command = orders.commands[region];
  const isNew = isPending(command, state.publication);
  const dispatch = state.current?.dispatch;
  const attempt = (move: (input: MoveInput, scope: Scope) => Move | undefined, scope: Scope) => {
    const wired = epoch.wired ? { relief: fullScope(own).relief, wired: true } : {};
    return move(input, { ...scope, ...wired }) ?? move(input, { ...fullScope(own), ...wired });
  };

  if (command.kind === 'relax') {
    if (dispatch && epoch.wired) return attempt(step, fullScope(own));
    if (dispatch)
      return attempt(
        step,
        reversed(input, state, doubtfulScope(own, dispatch, market.prices, TUNING.doubtMargin * system.priceScale)),
      );
    const typical = (_: number, i: number) => (i % terminals.pointCount < own.buses.length ? system.priceScale : 0);
    return attempt(step, priceTakingScope(own, epoch.wired ? market.prices.map(typical) : market.prices));
  }
  if (command.kind === 'recall' && isNew && state.kept)
    return { ...state.kept, trial: state.trial && { ...state.trial, forced: undefined } };
  if (orders.phase === 'settle' && orders.turn?.task === 'force') return force(input);
  if (orders.phase === 'settle' && orders.turn?.task === 'respond') return respond(input);
  if (!dispatch || !state.current?.id || !dispatch.status.every(isWhole) || (isNew && command.kind === 'commit')) {
    const rounded = input.isLate && !epoch.wired && dispatch ? roundUp(input, dispatch) : undefined;
    return (
      rounded ??
      attempt(commit, epoch.wired ? fullScope(own) : withForced(input, reversed(input, state, commitScope(input))))
    );
  }
  return attempt(orders.phase === 'settle' ? settle : step, heldScope(own, dispatch, market.prices));
}

/** With no time left to decide. Too many units cost a little, where too few would shed load. */
function roundUp(input: MoveInput, dispatch: Dispatch): Move | undefined {
  const scope = roundedScope(input.territory.own, dispatch, input.market.prices, TUNING.lateThreshold);
  return scope.statuses.includes(FREE) ? commit(input, scope) : step(input, scope);
}

/** Equation (2), with the statuses of `scope`. */
function step(
  { system, territory, subproblem, orders, epoch, state, market, solver }: MoveInput,
  scope: Scope,
): Move | undefined {
  const { own, region } = territory;
  const { iterate, current, travel, weights } = state;
  const groups = groupPoints(own, market, orders.phase === 'dispatch' ? 1e-6 : TUNING.groupTolerance);
  const extrapolated = market.prices.map((price, i) => 2 * price - iterate.prices[i]);
  const margin = TUNING.windowMargin * system.priceScale;
  const windowsMw =
    current && current.id > 0 && !epoch.wired
      ? outputWindows(own, scope.statuses, current.dispatch, [iterate.marginalCosts, extrapolated], margin)
      : undefined;
  const model = subproblem.build(subproblem.widened({ ...scope, windowsMw }, orders.commands[region].kind === 'relax'));
  const result = proximalStep(
    model,
    iterate,
    market.prices,
    { groups, weights, priceScale: system.priceScale },
    solver,
  );
  if (!result) return undefined;
  const { movedMw, expectedMw } = result.travel;
  for (let i = 0; travel && i < movedMw.length; i++) {
    movedMw[i] += travel.movedMw[i];
    expectedMw[i] += travel.expectedMw[i];
  }
  return result;
}
