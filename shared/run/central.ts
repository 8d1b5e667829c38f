import { pointPrices, type Row, rowsTerm } from '../admm/rows.ts';
import { programAmongHeld, ROW_KEYS } from '../admm/turn.ts';
import { boundTerm } from '../model/bound.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, fullScope, heldScope, undominatedScope } from '../model/scope.ts';
import type { Solver } from '../model/solver.ts';
import { RELAXED, type RegionState } from './records.ts';
import type { Move, Situation } from './situation.ts';

/** The first search opens the statuses that lose less than this many typical prices per MW of the unit. */
const SEARCH_MARGIN = 0.3;

/**
 * The whole grid as one program, with the rows found so far. It is solved relaxed; then whole, near the relaxation;
 * then, if that is not proven good enough, whole with all that could still be better; and last held, for its prices.
 */
export function centralMove(situation: Situation, state: RegionState, solver: Solver): Move | undefined {
  const { terms, control, plan, brief, own } = situation;
  const surroundings = { rows: plan.rows, patterns: brief.patterns, othersMw: new Float64Array(plan.rows.length) };
  const whole = control.phase === 'commit';
  const attempt = (scope: Scope, proves: boolean, penaltyOf: (row: Row) => number): Move | undefined => {
    const { model, programRows } = programAmongHeld(own, scope, surroundings, penaltyOf);
    const start = (state.kept ?? state.valid)?.dispatch.status;
    const basis = state.iterate.basis?.slice() ?? new Uint8Array(model.keyCount + ROW_KEYS);
    const effort = { absoluteGap: 1e-6, relativeGap: terms.settings.gap * (proves ? 1 : 0.5) };
    const optimum = whole
      ? solver.integer(model.program, { ...effort, start: start && model.binariesAt(start) })
      : solver.relaxation(model.program, basis);
    if (!optimum) return undefined;
    const dualOf = (rows: number[], i: number) => {
      const dual = rows.reduce((sum, row) => sum + (row < 0 ? 0 : optimum.rowDuals[row]), 0);
      return plan.rows[i].upperMw === Infinity ? Math.max(dual, 0) : dual;
    };
    return {
      dispatch: model.read(optimum.values),
      iterate: { ...state.iterate, basis },
      rowPrices: whole ? undefined : Float64Array.from(programRows, dualOf),
      bound: proves ? { epoch: plan.epoch, term: optimum.bound } : undefined,
    };
  };
  const [scope, proves] = scopeFor(situation, state, solver);
  const exact = (row: Row) => (row.subject.kind === 'balance' ? Infinity : row.penalty);
  // If the hard rows cannot hold, a soft solve shows the checker which step is to blame.
  const soft = (row: Row) => (row.subject.kind === 'line' ? row.penalty : row.priceCap);
  return (
    attempt(scope, proves, exact) ??
    (whole ? attempt(fullScope(own), true, exact) : undefined) ??
    attempt(scope, false, soft)
  );
}

/** The scope, and whether a bound over it is a bound on the case. */
function scopeFor(
  { terms, control, plan, brief, own }: Situation,
  state: RegionState,
  solver: Solver,
): [Scope, boolean] {
  const everything = fullScope(own);
  const { relief } = everything;
  if (control.phase === 'relax' || !state.current) return [everything, true];
  const prices = pointPrices(plan.rows, brief.patterns, plan.prices, brief.weights.length);
  const best = state.kept ?? state.current;
  if (control.phase === 'dispatch') return [{ ...heldScope(own, best.dispatch, prices), relief }, false];
  if (control.orders[0] === RELAXED) {
    return [{ ...doubtfulScope(own, state.current.dispatch, prices, SEARCH_MARGIN * terms.priceScale), relief }, false];
  }
  if (control.cost === null) return [everything, true];
  const bound = boundTerm(own, prices, solver, false) + rowsTerm(plan.rows, plan.prices);
  return [undominatedScope(own, prices, control.cost - bound + 1e-6 * Math.abs(control.cost)), true];
}
