import { scaledNormMw, violationMw } from '../admm/constraints.ts';
import { spareCapacityMw } from '../model/aggregates.ts';
import type { Solver } from '../model/solver.ts';
import type { Epoch } from '../protocol/epoch.ts';
import { beforeBarrier, isPending } from '../protocol/readiness.ts';
import type { Context } from './context.ts';
import { energyPrices, type Reading, readMarket } from './market.ts';
import { chooseMove } from './moves.ts';
import { contributionOf, pointPrices } from './patterns.ts';
import { priceErrorOf } from './price-error.ts';
import { withReversal } from './reversal.ts';
import type { RegionState } from './state.ts';

/** A contribution that moves by less than this wakes no neighbour. */
const NEWSWORTHY_MW = 1e-3;

/** Steps in each doubling. Exact spare capacity would show the size of each unit that starts or stops. */
const SPARE_RESOLUTION = 8;

/** Rounded toward 0, so that nobody counts on room that is not there. */
const blurred = (mw: number): number =>
  Math.sign(mw) * 2 ** (Math.floor(SPARE_RESOLUTION * Math.log2(Math.abs(mw))) / SPARE_RESOLUTION);

/** Takes up the weights that the epoch chose, and its prices if it restarts. */
export function enterEpoch({ territory, nominalWeights }: Context, state: RegionState, epoch: Epoch): RegionState {
  const { region, terminals } = territory;
  const proposed = state.proposed.find(({ id }) => id === epoch.screeningIds[region]);
  if (!proposed) throw new Error(`Epoch ${epoch.id} names a screening report that region ${region} has not made.`);
  const weights = proposed.weights.slice();
  for (const t of epoch.resetSteps)
    weights.set(
      nominalWeights.subarray(t * terminals.pointCount, (t + 1) * terminals.pointCount),
      t * terminals.pointCount,
    );
  const entered = { ...state, epochId: epoch.id, weights, travel: undefined };
  if (!epoch.restart && state.epochId > 0) return entered;
  const prices = pointPrices(terminals.constraintsOf(epoch, state.aliases.flows), epoch.prices, weights.length);
  return { ...entered, iterate: { ...state.iterate, prices, marginalCosts: prices } };
}

/** One iteration of one region, as a pure function of what it has read. */
export function advance(reading: Reading, stored: RegionState, solver: Solver): RegionState {
  const { terms, territory, orders, epoch, board } = reading;
  const state = withReversal(reading, stored);
  const before = state.publication;
  const market = readMarket(reading, state);
  const move = chooseMove({ ...reading, state, market, solver });
  if (!move) return { ...state, publication: { ...before, infeasible: true } };

  const { dispatch, ownPrices = state.current?.ownPrices ?? new Float64Array(), travel = state.travel } = move;
  const iterate = { ...state.iterate, ...move.iterate, pointMw: dispatch.pointMw };
  const contribution = contributionOf(market, state.weights, iterate.pointMw, iterate.prices);
  const isNews = contribution.interceptMw.some((mw, i) => Math.abs(mw - market.own.interceptMw[i]) > NEWSWORTHY_MW);
  const residualMw = scaledNormMw(epoch.constraints, territory.own.steps, (i) =>
    market.patterns[epoch.constraints[i].shape]
      ? violationMw(epoch.constraints[i], contribution.mw[i] + market.othersMw[i])
      : 0,
  );
  const priceError =
    orders.stage === 'price' && move.iterate ? priceErrorOf(reading, market, iterate, dispatch) : undefined;
  const command = orders.commands[territory.region];
  // A region that has just fixed its commitments has jumped, which says nothing about convergence.
  const jumped = isPending(command, before) && command.kind !== 'recall';
  return {
    ...state,
    iterate,
    travel,
    relaxed:
      state.relaxed ??
      (orders.stage !== 'relax' && state.current?.stage === 'relax'
        ? { status: state.current.dispatch.status, prices: state.iterate.prices, shadows: state.current.shadows }
        : undefined),
    trial: move.trial ?? state.trial,
    paper: move.paper,
    sweep: move.sweep,
    current: {
      id: before.iterations + 1,
      dispatch,
      stage: orders.stage,
      ownPrices,
      shadows: move.shadows ?? state.current?.shadows,
      residualMw,
      priceError,
    },
    kept: priceError && orders.pricesBest && state.kept ? { ...state.kept, ownPrices } : state.kept,
    publication: {
      ...before,
      iterations: before.iterations + 1,
      epochIterations: before.epochId === epoch.id ? before.epochIterations + 1 : 1,
      epochId: epoch.id,
      sweep: orders.sweep,
      commandId: 'id' in command ? command.id : before.commandId,
      turnId: orders.turn?.id ?? before.turnId,
      local: move.paper && { stage: orders.stage, hasConverged: !!move.paper.hasConverged },
      contribution,
      before: terms.settings.mode === 'sync' ? beforeBarrier(before, orders) : undefined,
      spareMw: spareCapacityMw(territory.own, dispatch, market.prices, energyPrices(market, territory.own.steps)).map(
        blurred,
      ),
      revision: before.revision + Number(isNews),
      seen: before.seen.map((revision, other) => board[other]?.revision ?? revision),
      changeMw: jumped
        ? 0
        : scaledNormMw(epoch.constraints, territory.own.steps, (i) => contribution.mw[i] - market.own.mw[i]),
    },
  };
}
