import { costEstimate } from '../../admm/constraints.ts';
import { TUNING } from '../../admm/tuning.ts';
import { isPending } from '../../protocol/readiness.ts';
import { pricedConstraints } from '../constraint-builder.ts';
import { drawEpoch } from '../draw.ts';
import type { Trial } from '../ledger.ts';
import { endPass } from '../pass.ts';
import { LAST_LOOKS } from '../searches/list.ts';
import { callFirstDue } from '../searches/search.ts';
import { noteCover, noteShortage } from '../searches/tenders.ts';
import { isSameRoom, responsesTo } from '../searches/trials.ts';
import type { Stage, TrialTurn } from '../stage.ts';
import type { Readings, Tick } from '../tick.ts';

/** How a trial stands after a turn. */
interface Standing {
  /** By step: the grid's spare capacity, and the least change in it that counts. */
  roomMw: number[];
  toleranceMw: number;
  isShort: boolean;
  /** By how much it seems dearer than the best schedule, as a share. */
  excess: number;
}

/** Gives a trial's turns one by one, and then sends it to dispatch if it promises a gain. */
export async function superviseTrial(tick: Tick, { turns }: Extract<Stage, { name: 'trial' }>): Promise<void> {
  const { ledger, board, regions } = tick;
  const { orders } = ledger;
  const trial = ledger.pass.trial as Trial;
  if (regions.some((r) => !tick.isIdle(r) || isPending(orders.commands[r], board[r]))) return;
  if (orders.turn && board[orders.turn.region].turnId !== orders.turn.id) return;
  const readings = await tick.readings();
  if (!readings) return;
  const span = readings.reports[trial.region].trial?.forced;
  if (orders.turn && !span) {
    ledger.search.trials.spent.push(trial.region);
    return endPass(tick, readings);
  }
  const standing = await standingOf(tick, readings);
  if (span && isRepeatedCover(tick, trial, span, standing)) return endPass(tick, readings);
  const isBidding = trial.bids > 1 && trial.reviews === 0;
  if (isBidding && !standing.isShort) turns.length = 0;
  if (turns.length === 0) await lineUp(tick, trial, turns, standing);
  const next = turns.shift();
  orders.turn = next && { span, ...next, id: orders.version };
  if (next) return;
  if (standing.excess > TUNING.trialSlack) return endPass(tick, readings);
  trial.dispatches++;
  tick.advance({ kind: 'trial promises' });
  await drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch) });
}

async function standingOf(tick: Tick, { reports }: Readings): Promise<Standing> {
  const { constraints, prices } = tick.epoch;
  const bestCost = tick.ledger.best?.cost ?? 0;
  const totalMw = tick.totalMw();
  const roomMw = [...tick.roomMw(totalMw)];
  return {
    roomMw,
    toleranceMw: TUNING.reviewChange * (await tick.system()).meanLoadMw,
    isShort: roomMw.some((mw) => mw < -1e-3),
    // At the best schedule's prices this is no more than what the new commitments will cost, up to the turns' own error.
    excess: (costEstimate(reports, constraints, prices, totalMw) - bestCost) / (Math.abs(bestCost) || 1),
  };
}

/** Tells the tender of the last turn. True if that was its leader's, and brought nothing new. */
function isRepeatedCover(tick: Tick, trial: Trial, span: [number, number], standing: Standing): boolean {
  const { turn } = tick.ledger.orders;
  const { roomMw, toleranceMw, isShort, excess } = standing;
  if (turn?.task === 'force' && isShort) noteShortage(tick, trial.region, span, roomMw, -excess);
  if (turn?.task !== 'respond' || trial.reviews + trial.dispatches > 0) return false;
  const wasLeader = trial.awaitsLeader;
  trial.awaitsLeader = false;
  return !noteCover(tick, turn.region, roomMw, toleranceMw) && !!wasLeader;
}

/** Each region responds once. The bid for capacity then rises for as long as a step lacks some. Last comes a review. */
async function lineUp(tick: Tick, trial: Trial, turns: TrialTurn[], standing: Standing): Promise<void> {
  const { roomMw, toleranceMw, isShort, excess } = standing;
  const hasRoomChanged = !isSameRoom(roomMw, trial.roomMw, toleranceMw);
  trial.roomMw = roomMw;
  // A change that seems to pay by itself is judged by itself, since a response may spoil it.
  if (trial.bids === 0 && !isShort && excess < TUNING.trialSlack) return;
  if (trial.bids === 0 || (isShort && trial.bids <= TUNING.trialBids.length && excess < TUNING.trialHope))
    turns.push(...responsesTo(tick, trial, TUNING.trialBids[trial.bids++]));
  else await callFirstDue(tick, LAST_LOOKS, { trial, turns, excess, hasRoomChanged });
}
