import { constraintsTerm, lossOwner } from '../admm/constraints.ts';
import { worstFew } from '../admm/overloads.ts';
import { needsFirstSearch } from '../admm/size.ts';
import { TUNING } from '../admm/tuning.ts';
import { boundTerm } from '../model/bound.ts';
import { isWhole } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, fullScope, heldScope, undominatedScope } from '../model/scope.ts';
import { charged, shadowCount } from '../model/shadows.ts';
import type { Solver } from '../model/solver.ts';
import { withIdleUnitsOn } from '../model/switches.ts';
import type { Constraint } from '../protocol/epoch.ts';
import { FREE } from '../resources/common.ts';
import type { Context } from './context.ts';
import { type ConstraintSet, pointPrices } from './patterns.ts';
import { limitedFlow, loadingsAt, ownOverloads, warmOverloads } from './screening.ts';
import { warmDispatch } from './start.ts';
import type { LoneStage, Overload, RegionState, Solved } from './state.ts';
import { steepPenalty } from './subproblem.ts';

type Search = NonNullable<RegionState['alone']>;

const PHASES = { relax: 'relax', search: 'commit', mend: 'dispatch', prove: 'commit', price: 'dispatch' } as const;

/** An overload that is less is the solver's tolerance. */
const TOLERANCE_MW = 1e-6;

/**
 * One solve of a region that has nobody to trade with, so that every constraint is its own and its program is exact. It is
 * solved relaxed; then whole, near the relaxation; then, if that is not proven good enough, whole with all that could
 * still be better; and last held, for its prices. Each stage adds the lines that it overloads. Whole statuses that do
 * so are first only dispatched again, since the bound stands, and that is often proven good enough.
 */
export function advanceAlone(
  context: Context,
  state: RegionState,
  solver: Solver,
  timeUsed: () => number,
): RegionState {
  const { subproblem, terms } = context;
  const search: Search = state.alone ?? {
    stage: 'relax',
    phase: 'relax',
    residualMw: 0,
    watched: warmOverloads(context),
  };
  const set = constraintsAlone(context, search.watched);
  const result = solve(context, state, search, set, solver);
  const id = state.publication.iterations + 1;
  const publication = { ...state.publication, iterations: id, infeasible: !result || result.impossible };
  if (!result) return { ...state, publication };
  const current: Solved = { id, ...result.solved };
  const iterate = { ...state.iterate, pointMw: current.dispatch.pointMw, basis: result.basis };

  const fresh = unwatched(context, search, iterate.pointMw, TOLERANCE_MW);
  const added = worstFew(fresh, TUNING.newConstraintsPerStep);
  const near = search.stage === 'relax' && added.length === 0 ? nearlyFull(context, search, iterate.pointMw) : [];
  const { cost, valid } = subproblem.appraise(
    current.dispatch,
    fresh.length > 0 ? constraintsAlone(context, [...search.watched, ...fresh]) : set,
  );
  const isBest =
    valid &&
    current.dispatch.status.every(isWhole) &&
    cost <= (search.best?.cost ?? Infinity) + 1e-9 * Math.abs(cost) + 1e-7;
  const isPriced = PHASES[search.stage] === 'dispatch' && fresh.length === 0;
  const best = isBest ? { id, cost, isPriced } : search.best;
  const bound = Math.max(search.bound ?? -Infinity, result.bound);
  const proven = !!best && best.cost - bound <= Math.max(terms.settings.gap, 1e-7) * Math.abs(best.cost) + 1e-6;
  // A Lambda cuts a long proof short. A better schedule narrows the next attempt; with none, it would only repeat.
  const isCutShort = result.unfinished && !proven && added.length === 0;
  const isRetried = isCutShort && (best?.cost ?? Infinity) < (search.best?.cost ?? Infinity) - 1e-6 && timeUsed() < 0.8;
  const late = timeUsed() > (search.stage === 'relax' ? 0.4 : 0.8);
  const following = nextStage(search.stage, { clean: added.length === 0, proven, late, hasBest: !!best });
  const stage = following === 'search' && !needsFirstSearch(openStatusCount(context)) ? 'prove' : following;
  return {
    ...state,
    publication,
    iterate,
    current,
    kept: isBest ? current : state.kept,
    alone: {
      stage: isRetried ? 'prove' : (stage ?? 'price'),
      phase: PHASES[isRetried ? 'prove' : (stage ?? 'price')],
      residualMw: added[0]?.excessMw ?? 0,
      watched: [...search.watched, ...added, ...near],
      relaxedPrices: search.stage === 'relax' ? current.ownPrices : search.relaxedPrices,
      best,
      bound: Number.isFinite(bound) ? bound : undefined,
      complete: stage === undefined ? proven || !search.hurried : undefined,
      hurried: search.hurried || (late && search.stage !== 'price') || (isCutShort && !isRetried),
    },
  };
}

/** The limits with no constraint that are exceeded by more than `aboveMw`. */
function unwatched(context: Context, { watched }: Search, pointMw: Float64Array, aboveMw: number): Overload[] {
  if (!context.system.hasLimits) return [];
  const nameOf = ({ line, outaged, step }: Overload) => `${line} ${outaged} ${step}`;
  const known = new Set(watched.map(nameOf));
  const loadings = loadingsAt(context, pointMw, new Float64Array());
  return ownOverloads(context, loadings, aboveMw).filter((state) => !known.has(nameOf(state)));
}

/** The limits of lines that bind in other steps and are nearly full, which whole units would likely overload. */
function nearlyFull(context: Context, search: Search, pointMw: Float64Array): Overload[] {
  const bound = new Set(search.watched.map(({ line }) => line));
  if (bound.size === 0) return [];
  const near = unwatched(context, search, pointMw, -TUNING.nearLimit * context.system.meanLoadMw);
  return worstFew(near, TUNING.nearConstraintsPerStep, ({ line }) => bound.has(line));
}

function nextStage(
  stage: LoneStage,
  { clean, proven, late, hasBest }: Record<'clean' | 'proven' | 'late' | 'hasBest', boolean>,
): LoneStage | undefined {
  if (stage === 'price') return clean ? undefined : stage;
  if (proven || (late && hasBest)) return 'price';
  if (stage === 'relax') return clean || late ? 'search' : stage;
  if (!clean) return 'mend';
  return stage === 'prove' ? 'price' : 'prove';
}

const openStatusCount = ({ subproblem }: Context): number =>
  fullScope(subproblem.own).statuses.reduce((count, open) => count + Number(open === FREE), 0);

/** Its own constraints, then one for each watched line. */
export function constraintsAlone(context: Context, watched: readonly Overload[]): ConstraintSet {
  const { subproblem, territory } = context;
  const constraints = [...subproblem.ownConstraints.constraints];
  const patterns = [...subproblem.ownConstraints.patterns];
  const shapes = new Map<Float64Array, number>();
  for (const overload of watched) {
    const { lines, lowerMw, upperMw, penalty } = limitedFlow(context, overload);
    const { factors, constantMw } = territory.interiors[overload.step].factorsOf(lines);
    if (!shapes.has(factors)) {
      const pattern = new Float64Array(territory.terminals.pointCount);
      pattern.set(factors);
      shapes.set(factors, patterns.push(pattern) - 1);
    }
    const subject: Constraint['subject'] = {
      kind: 'flow',
      element: { kind: 'own', region: 0, index: overload.line },
      ties: [],
      flows: [],
    };
    const limits = { lowerMw: lowerMw - constantMw, upperMw: upperMw - constantMw, penalty };
    constraints.push(
      subproblem.constraintOf({ subject, step: overload.step, shape: shapes.get(factors) ?? 0, ...limits }),
    );
  }
  return { constraints, patterns };
}

function solve(context: Context, state: RegionState, search: Search, set: ConstraintSet, solver: Solver) {
  const { terms, subproblem } = context;
  const whole = PHASES[search.stage] === 'commit';
  const attempt = (scope: Scope, proves: boolean, penaltyOf: (constraint: Constraint) => number) => {
    const model = subproblem.build(scope, set, penaltyOf);
    const { program, switches } = model.region;
    program.addCost(switches, subproblem.switchCharge);
    const basis = new Uint8Array(model.keyCount);
    basis.set(state.iterate.basis ?? []);
    const known = state.kept?.dispatch ?? warmDispatch(context);
    const start = whole && known ? model.region.binariesAt(known.status) : undefined;
    const optimum = whole
      ? solver.integer(program, {
          absoluteGap: 1e-6,
          relativeGap: terms.settings.gap * (proves ? 0.99 : 0.5),
          start,
          nodes: proves ? undefined : TUNING.searchNodes,
        })
      : solver.relaxation(program, basis);
    if (!optimum) return undefined;
    const solved = model.read(optimum);
    if (whole)
      Object.assign(solved, { ownPrices: search.relaxedPrices ?? solved.ownPrices, shadows: state.current?.shadows });
    const bound = proves ? optimum.bound - subproblem.switchCharge * program.range(switches)[1] : -Infinity;
    const allowed = terms.settings.gap * Math.abs(optimum.objective) + 1e-4;
    const unfinished = whole && proves && optimum.objective - optimum.bound > allowed;
    return { solved, basis, bound, unfinished, impossible: false };
  };
  const everything = fullScope(subproblem.own);
  const [scope, proves] = scopeOf(context, state, search, set, solver);
  const exact = (constraint: Constraint) => constraint.penalty;
  const found = attempt(scope, proves, exact) ?? (whole ? attempt(everything, true, exact) : undefined);
  if (found) return found;
  // The hard constraints cannot hold. A soft solve shows the checker which step is to blame.
  const nearest = attempt(scope, false, (constraint) =>
    constraint.subject.kind === 'balance' || lossOwner(constraint.subject) !== undefined
      ? Infinity
      : steepPenalty(constraint),
  );
  return nearest && { ...nearest, impossible: PHASES[search.stage] !== 'dispatch' };
}

/** The scope, and whether a bound over it is a bound on the case. */
function scopeOf(
  { system, subproblem: { own } }: Context,
  state: RegionState,
  search: Search,
  set: ConstraintSet,
  solver: Solver,
): [Scope, boolean] {
  const everything = fullScope(own);
  const { relief } = everything;
  const { stage, relaxedPrices, best } = search;
  if (stage === 'relax' || !state.current || !relaxedPrices) return [everything, true];
  const prices = pointPrices(set, relaxedPrices, state.iterate.pointMw.length);
  if (stage === 'price')
    return [{ ...heldScope(own, withIdleUnitsOn(own, (state.kept ?? state.current).dispatch), prices), relief }, false];
  if (stage === 'mend') return [{ ...heldScope(own, state.current.dispatch, prices), relief }, false];
  if (stage === 'search')
    return [
      {
        ...doubtfulScope(
          charged(own, state.current.shadows),
          state.current.dispatch,
          prices,
          TUNING.searchMargin * system.priceScale,
        ),
        relief,
      },
      false,
    ];
  if (!best || shadowCount(own) > 0) return [everything, true];
  const bound = boundTerm(own, prices, solver, false) + constraintsTerm(set.constraints, relaxedPrices);
  return [undominatedScope(own, prices, best.cost - bound + 1e-6 * Math.abs(best.cost)), true];
}
