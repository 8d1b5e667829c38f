import { commitmentProgram, type Outlook } from '../admm/commitment.ts';
import { groupPoints, proximalStep } from '../admm/proximal.ts';
import { type Row, sumOf } from '../admm/rows.ts';
import { addInertia, programAmongHeld } from '../admm/turn.ts';
import { pointCount } from '../model/region.ts';
import type { Scope } from '../model/region-program.ts';
import { doubtfulScope, fullScope, heldScope, priceTakingScope } from '../model/scope.ts';
import type { Solver } from '../model/solver.ts';
import { outputWindows } from '../model/windows.ts';
import { RECALLED, RELAXED, type RegionState } from './records.ts';
import type { Market, Move, Situation } from './situation.ts';

/**
 * These three are shares of a typical price: the loss per MW that leaves a status in doubt, the distance from the
 * margin at which a cost segment is left out, and the charge on moving while settling.
 */
const DOUBT_MARGIN = 0.05;
const WINDOW_MARGIN = 0.05;
const INERTIA = 0.01;

/** Buses whose shift factors differ by less share one square. Dispatch has to meet the lines exactly. */
const GROUP_TOLERANCE = 0.01;
const DISPATCH_GROUP_TOLERANCE = 1e-6;

/** Between regions that decide at once erring independently (0.5) and all the same way (1). */
const PEER_EXPONENT = 0.75;

/** Over the size of a whole unit, the others yield this share of their weight. */
const SOFTNESS = 0.5;

/** What the regions' roundings may leave on the table between them, as a share of the load's worth. */
const ROUNDING_GAP = 1e-4;

/** Everything that a move is made from. */
type Position = Situation & { state: RegionState; market: Market; solver: Solver };

/** The solve that the region's order and the phase call for. Undefined if its units have no schedule at all. */
export function regionalMove(
  situation: Situation,
  state: RegionState,
  market: Market,
  solver: Solver,
): Move | undefined {
  const position = { ...situation, state, market, solver };
  const { terms, control, plan, own, region } = situation;
  const order = control.orders[region];
  const isNew = order !== state.publication.order;
  const dispatch = state.current?.dispatch;
  const attempt = (move: (position: Position, scope: Scope) => Move | undefined, scope: Scope) => {
    const wired = plan.wired ? { relief: fullScope(own).relief, wired: true } : {};
    return (
      move(position, { ...scope, ...wired }) ??
      move(position, { ...scope, ...wired, statuses: fullScope(own).statuses })
    );
  };

  if (order === RELAXED) {
    if (!dispatch) return attempt(step, priceTakingScope(own, plan.wired ? typicalPrices(situation) : market.prices));
    return attempt(
      step,
      plan.wired ? fullScope(own) : doubtfulScope(own, dispatch, market.prices, DOUBT_MARGIN * terms.priceScale),
    );
  }
  if (order === RECALLED && isNew && state.kept) return { dispatch: state.kept.dispatch };
  if (!dispatch || state.valid?.id !== state.current?.id || (isNew && order > 0)) {
    return attempt(commit, plan.wired ? fullScope(own) : commitScope(position));
  }
  return attempt(control.phase === 'settle' ? settle : step, heldScope(own, dispatch, market.prices));
}

function typicalPrices({ own, terms, brief }: Situation): Float64Array {
  return Float64Array.from(brief.weights, (_, i) => (i % pointCount(own) < own.buses.length ? terms.priceScale : 0));
}

function step({ terms, control, plan, brief, own, state, market, solver }: Position, scope: Scope): Move | undefined {
  const { iterate, current, travel } = state;
  const groups = groupPoints(
    own,
    plan.rows,
    brief.patterns,
    control.phase === 'dispatch' ? DISPATCH_GROUP_TOLERANCE : GROUP_TOLERANCE,
  );
  const extrapolated = market.prices.map((price, i) => 2 * price - iterate.prices[i]);
  const windowsMw =
    current && current.id > 0 && !plan.wired
      ? outputWindows(
          own,
          scope.statuses,
          current.dispatch,
          [iterate.marginalCosts, extrapolated],
          WINDOW_MARGIN * terms.priceScale,
        )
      : undefined;
  const result = proximalStep(
    own,
    { ...scope, windowsMw },
    iterate,
    market.prices,
    { groups, weights: brief.weights, priceScale: terms.priceScale },
    solver,
  );
  if (!result) return undefined;
  const { dispatch, next, movedMw, expectedMw } = result;
  for (let i = 0; travel && i < movedMw.length; i++) {
    movedMw[i] += travel.movedMw[i];
    expectedMw[i] += travel.expectedMw[i];
  }
  return { dispatch, iterate: next, travel: { movedMw, expectedMw } };
}

/** The statuses in doubt at the going prices, and in a step that is short of capacity, any that could help. */
function commitScope(position: Position): Scope {
  const { terms, plan, own, state, market } = position;
  const { spareMw } = outlookOf(position);
  const lackingMw = spareMw.map((mw, t) => -mw - Math.max(state.publication.spareMw?.[t] ?? 0, 0));
  plan.rows.forEach(({ subject, step, lowerMw }, i) => {
    if (subject.kind !== 'line') lackingMw[step] += lowerMw - market.own.contributionMw[i] - market.othersMw[i];
  });
  const marginPerMw = DOUBT_MARGIN * terms.priceScale;
  const scope = doubtfulScope(own, state.current?.dispatch, market.prices, marginPerMw);
  if (position.control.phase === 'commit' || lackingMw.every((mw) => mw < 1e-6)) return scope;
  const scarce = market.prices.map(
    (price, i) => price + (lackingMw[Math.floor(i / pointCount(own))] < 1e-6 ? 0 : 1e3 * terms.priceScale),
  );
  const helpful = doubtfulScope(own, state.current?.dispatch, scarce, marginPerMw);
  return { ...scope, statuses: scope.statuses.map((open, i) => open | helpful.statuses[i]) };
}

function outlookOf({ terms, control, plan, own, region, board, state, market }: Position): Outlook {
  const others = plan.neighbours[region].filter((other) => !control.silent.includes(other));
  const influence = (regions: number[]) => regions.reduce((sum, other) => sum + terms.regions[other].influence, 0);
  const peers = control.orders.filter((order) => order === control.orders[region]).length;
  const spareMw = sumOf([new Float64Array(own.steps), ...others.flatMap((other) => board[other]?.spareMw ?? [])]);
  return {
    pointMw: state.iterate.pointMw,
    ownMw: market.own.contributionMw,
    othersMw: market.othersMw,
    prices: market.rowPrices,
    spareMw,
    ownShare: peers ** -PEER_EXPONENT,
    relaxedShare:
      influence(others.filter((other) => control.orders[other] === RELAXED)) / influence([region, ...others]),
    softness: control.softness * SOFTNESS,
    priceScale: terms.priceScale,
  };
}

function commit(position: Position, scope: Scope): Move | undefined {
  const { terms, plan, brief, own, state, market, solver } = position;
  const model = commitmentProgram(own, scope, plan, brief, outlookOf(position));
  const optimum = solver.rounding(model.program, (ROUNDING_GAP * terms.costScale) / terms.regions.length);
  return optimum && { dispatch: model.read(optimum.values), iterate: { ...state.iterate, prices: market.prices } };
}

function settle({ terms, plan, brief, own, state, market, solver }: Position, scope: Scope): Move | undefined {
  // Leaving a mismatch to the next region must cost a little more than really shedding it.
  const penaltyOf = ({ subject, penalty, priceCap }: Row) =>
    subject.kind === 'balance' ? 1.001 * penalty + 1e-3 : Math.min(penalty, 100 * priceCap);
  const { model } = programAmongHeld(
    own,
    scope,
    { rows: plan.rows, patterns: brief.patterns, othersMw: market.othersMw },
    penaltyOf,
  );
  addInertia(model, state.iterate.pointMw, INERTIA * terms.priceScale);
  const optimum = solver.relaxation(model.program);
  return optimum && { dispatch: model.read(optimum.values) };
}
