import { pointPrices, scaledNormMw, stanceOf } from '../admm/rows.ts';
import { spareCapacityMw } from '../model/aggregates.ts';
import { boundTerm } from '../model/bound.ts';
import { isWhole } from '../model/region.ts';
import type { Solver } from '../model/solver.ts';
import { centralMove } from './central.ts';
import { regionalMove } from './moves.ts';
import type { RegionState } from './records.ts';
import { type Market, readMarket, type Situation } from './situation.ts';

/** A stance that moves by less than this wakes no neighbour. */
const NEWSWORTHY_MW = 1e-3;

/** One iteration of one region, as a pure function of what it has read. */
export function advance(situation: Situation, stored: RegionState, solver: Solver): RegionState {
  const { terms, control, plan, brief, own, region, board } = situation;
  const before = stored.publication;
  const state = before.epoch === plan.epoch ? stored : enterEpoch(situation, stored, solver);
  const market = readMarket(situation, state);
  const move =
    terms.settings.mode === 'central'
      ? centralMove(situation, state, solver)
      : regionalMove(situation, state, market, solver);
  if (!move) {
    const message = `Region ${JSON.stringify(terms.regions[region].name)} has no schedule that keeps its units' rules.`;
    return { ...stored, publication: { ...before, failure: { message, infeasible: true } } };
  }

  const { dispatch, ...changes } = move;
  const iterate = { ...state.iterate, ...move.iterate, pointMw: dispatch.pointMw };
  const stance = stanceOf(plan.rows, brief, iterate.pointMw, iterate.prices);
  const current = { id: before.iterations + 1, dispatch };
  const isNews = stance.interceptMw.some((mw, i) => Math.abs(mw - market.own.interceptMw[i]) > NEWSWORTHY_MW);
  return {
    ...state,
    ...changes,
    iterate,
    current,
    valid: dispatch.status.every(isWhole) ? current : state.valid,
    publication: {
      ...before,
      iterations: current.id,
      epoch: plan.epoch,
      sweep: control.sweep,
      order: control.orders[region],
      turnId: control.turn?.id ?? before.turnId,
      stance,
      before: terms.settings.mode === 'sync' ? market.own : undefined,
      spareMw: spareCapacityMw(own, dispatch, market.prices, energyPrices(situation, market)),
      revision: before.revision + Number(isNews),
      seen: before.seen.map((revision, other) => board[other]?.revision ?? revision),
      // A region that has just fixed its commitments has jumped, which says nothing about convergence.
      changeMw:
        control.orders[region] > 0 && control.orders[region] !== before.order
          ? 0
          : scaledNormMw(plan.rows, own.steps, (i) => stance.contributionMw[i] - market.own.contributionMw[i]),
    },
  };
}

function enterEpoch({ plan, brief, own }: Situation, state: RegionState, solver: Solver): RegionState {
  const atPoints = (rowPrices: Float64Array) => pointPrices(plan.rows, brief.patterns, rowPrices, brief.weights.length);
  const next: RegionState = { ...state, travel: undefined };
  if (plan.restart) {
    const prices = atPoints(plan.prices);
    next.iterate = { ...state.iterate, prices, marginalCosts: prices };
  }
  if (plan.proof)
    next.bound = { epoch: plan.epoch, term: boundTerm(own, atPoints(plan.proof.prices), solver, plan.proof.thorough) };
  return next;
}

function energyPrices({ plan, brief, own }: Situation, { rowPrices }: Market): Float64Array {
  const prices = new Float64Array(own.steps);
  plan.rows.forEach(({ subject, step, pattern }, i) => {
    if (subject.kind === 'balance' && brief.patterns[pattern]) prices[step] = rowPrices[i];
  });
  return prices;
}
