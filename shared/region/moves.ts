import { TUNING } from '../admm/tuning.ts';
import type { Dispatch } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, fullScope, heldScope, priceTakingScope, roundedScope } from '../model/scope.ts';
import { withIdleUnitsOn } from '../model/switches.ts';
import { paperMove } from '../paper/iteration.ts';
import { isPaperStage } from '../paper/settings.ts';
import { isSystemWide } from '../protocol/epoch.ts';
import { isPending } from '../protocol/readiness.ts';
import { takesTurns } from '../protocol/stages.ts';
import { FREE } from '../resources/common.ts';
import { tieLineMove } from '../tie-line/move.ts';
import { commit, commitScope } from './commitment.ts';
import { heldDispatch, type Move, type MoveInput, takersIn } from './move.ts';
import { recover } from './recovery.ts';
import { reversed } from './reversal.ts';
import { step } from './step.ts';
import { sweep } from './sweep/move.ts';
import { force, respond, withForced } from './trial.ts';

/** The solve that the region's command and the stage call for. Undefined if its units have no schedule at all. */
export function chooseMove(input: MoveInput): Move | undefined {
  const { system, territory, orders, epoch, state, market } = input;
  if (isPaperStage(orders.stage)) return paperMove(input);
  if (!isSystemWide(epoch)) return tieLineMove(input);
  if (orders.stage === 'sweep') return sweep(input);
  const { own, region } = territory;
  const command = orders.commands[region];
  const dispatch = state.current?.dispatch;
  const attempt = (move: (input: MoveInput, scope: Scope) => Move | undefined, scope: Scope) =>
    move(input, scope) ?? move(input, fullScope(own));

  if (command.kind === 'relax') {
    if (!dispatch) return attempt(step, priceTakingScope(own, market.prices));
    const doubtful = doubtfulScope(takersIn(input), dispatch, market.prices, TUNING.doubtMargin * system.priceScale);
    return attempt(step, reversed(input, state, doubtful));
  }
  if (command.kind === 'recall' && isPending(command, state.publication) && state.kept)
    return { ...state.kept, trial: state.trial && { ...state.trial, forced: undefined } };
  if (orders.turn?.task === 'force') return force(input);
  if (orders.turn?.task === 'respond') return respond(input);
  const held = heldDispatch(input);
  if (held && orders.stage === 'price') return attempt(step, heldScope(own, withIdleUnitsOn(own, held), market.prices));
  const move = held && attempt(takesTurns(orders.stage) ? recover : step, heldScope(own, held, market.prices));
  if (held && !(state.sweep && leavesOwnShort(input, move))) return move;
  const rounded = input.isLate && dispatch ? roundUp(input, dispatch) : undefined;
  return rounded ?? attempt(commit, withForced(input, reversed(input, state, commitScope(input))));
}

/** The sweeps only price a region's own islands and reserves, and may leave one short. No other region can help with that. */
const leavesOwnShort = ({ system, subproblem }: MoveInput, move?: Move): boolean =>
  subproblem.ownConstraints.constraints.some(
    ({ subject }, i) =>
      subject.kind !== 'flow' && Math.abs(move?.ownPrices?.[i] ?? 0) > TUNING.spikeFactor * system.priceScale,
  );

/** With no time left to decide. Too many units cost a little, where too few would shed load. */
function roundUp(input: MoveInput, dispatch: Dispatch): Move | undefined {
  const scope = roundedScope(input.territory.own, dispatch, input.market.prices, TUNING.lateThreshold);
  return scope.statuses.includes(FREE) ? commit(input, scope) : step(input, scope);
}
