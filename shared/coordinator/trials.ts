import { costEstimate, limitName } from '../admm/constraints.ts';
import { TUNING } from '../admm/tuning.ts';
import { dot } from '../admm/vectors.ts';
import { isPending } from '../protocol/readiness.ts';
import type { System } from '../protocol/terms.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { drawEpoch, pricedConstraints } from './draw.ts';
import type { Trial } from './ledger.ts';
import type { Snapshot } from './snapshot.ts';
import { hasTender, ledTrial, noteCover, offerForTender } from './tenders.ts';
import type { Readings, Tick } from './tick.ts';
import { inRandomOrder } from './waves.ts';

/** A few small regions. */
export const suitsTrials = ({ openings }: System): boolean =>
  openings.length <= TUNING.mostRegionsOnTrial && openings.every(({ isSmall }) => isSmall);

/** Whether another trial is worth its time: see `region/trial.ts`. */
export function hasTrials({ ledger, regions }: Tick): boolean {
  const { trials } = ledger;
  if (hasTender(ledger)) return true;
  return (
    trials.spent.length < regions.length && trials.idle < TUNING.mostIdleTrials && trials.count < TUNING.mostTrials
  );
}

/** Has every region go back to the best schedule, and lines up the turns of one trial. */
export async function startTrial(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, regions } = tick;
  const { orders, round } = ledger;
  const isFresh = round.trial?.dispatches === 0;
  const trial = ledTrial(ledger) ?? newTrial(tick, readings);
  ledger.round = { number: round.number + 1, repaired: [], retries: 0, trial };
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  orders.softness = TUNING.trialSoftness;
  orders.turn = undefined;
  tick.enter('settle');
  if (!isFresh) await drawEpoch(tick, readings, { constraints: await atBestPrices(tick), restart: () => true });
}

function newTrial(tick: Tick, { reports }: Readings): Trial {
  const { trials } = tick.ledger;
  const regret = (r: number) => reports[r].trial?.nextRegret ?? 0;
  const [region] = inRandomOrder(tick)
    .filter((r) => !trials.spent.includes(r))
    .sort((a, b) => regret(a) - regret(b));
  trials.count++;
  trials.idle++;
  return { region, turns: [{ region, task: 'force' }], bids: 0, reviews: 0, dispatches: 0 };
}

/** A turn for the region that forced the change, first or last, and for some others. */
function passOf(tick: Tick, { region: forcer }: Trial, bid?: number): NonNullable<Trial['turns']> {
  const order = inRandomOrder(tick);
  const others = order.filter((r) => r !== forcer).slice(0, TUNING.trialResponders);
  const responders = order[0] === forcer ? [forcer, ...others] : [...others, forcer];
  return responders.map((region) => ({ region, task: 'respond', bid }));
}

/** Gives the trial's turns one by one, then sends it to dispatch. False if it has failed already. */
export async function superviseTrial(tick: Tick): Promise<boolean> {
  const { ledger, board, regions, epoch } = tick;
  const { orders, round, trials, best } = ledger;
  const { trial } = round;
  if (!trial?.turns || !best) return false;
  if (regions.some((r) => !tick.isIdle(r) || isPending(orders.commands[r], board[r]))) return true;
  if (orders.turn && board[orders.turn.region].turnId !== orders.turn.id) return true;
  const readings = await tick.readings();
  if (!readings) return true;
  const span = readings.reports[trial.region].trial?.forced;
  if (orders.turn && !span) {
    trials.spent.push(trial.region);
    return false;
  }
  const totalMw = tick.totalMw();
  const roomMw = tick.roomMw(totalMw);
  // At the best schedule's prices this is no more than what the new commitments will cost, up to the turns' own error.
  const excess =
    (costEstimate(readings.reports, epoch.constraints, epoch.prices, totalMw) - best.cost) / (Math.abs(best.cost) || 1);
  const toleranceMw = TUNING.reviewChange * (await tick.system()).meanLoadMw;
  if (orders.turn?.task === 'force' && span && isShort(roomMw))
    offerForTender(tick, trial.region, span, [...roomMw], -excess);
  if (orders.turn?.task === 'respond' && trial.reviews + trial.dispatches === 0) {
    const isKnown = !noteCover(ledger, orders.turn.region, [...roomMw], toleranceMw);
    // The leader's turn comes before any pass.
    if (isKnown && trial.isLed && !trial.roomMw) return false;
  }
  const isBidding = trial.bids > 1 && trial.reviews === 0;
  if (trial.turns.length === 0 || (isBidding && !isShort(roomMw)))
    trial.turns = nextPass(tick, trial, roomMw, toleranceMw, excess);
  const next = trial.turns.shift();
  orders.turn = next && { span, ...next, id: orders.version };
  if (next) return true;
  if (excess > TUNING.trialSlack) return false;
  trial.turns = undefined;
  trial.dispatches++;
  tick.enter('dispatch');
  await drawEpoch(tick, readings, { constraints: pricedConstraints(epoch) });
  return true;
}

const isShort = (roomMw: Float64Array): boolean => roomMw.some((mw) => mw < -1e-3);

/**
 * Each region responds once. The bid for capacity then rises for as long as a step lacks some. Last they look again,
 * since one that came early may now have a unit to spare. `excess` is the estimate's, as a share of the best cost.
 */
function nextPass(
  tick: Tick,
  trial: Trial,
  roomMw: Float64Array,
  toleranceMw: number,
  excess: number,
): NonNullable<Trial['turns']> {
  const hasChanged = roomMw.some((mw, t) => Math.abs(mw - (trial.roomMw?.[t] ?? 0)) > toleranceMw);
  trial.roomMw = [...roomMw];
  // A change that seems to pay by itself is judged by itself, since a response may spoil it.
  if (trial.bids === 0 && !isShort(roomMw) && excess < TUNING.trialSlack) return [];
  if (trial.bids === 0 || (isShort(roomMw) && trial.bids <= TUNING.trialBids.length && excess < TUNING.trialHope))
    return passOf(tick, trial, TUNING.trialBids[trial.bids++]);
  if (trial.reviews >= TUNING.mostReviews || excess >= (hasChanged ? TUNING.reviewSlack : TUNING.trialSlack)) return [];
  trial.reviews++;
  tick.ledger.orders.softness *= TUNING.reviewSoftness;
  return passOf(tick, trial);
}

/** Has the regions look again at a trial that dispatch has found a little too dear, now at its true prices. */
export async function reviewTrial(tick: Tick, snapshot: Snapshot): Promise<boolean> {
  const { round, best, orders } = tick.ledger;
  const { trial } = round;
  if (!trial || !best || trial.dispatches > 1) return false;
  const isAnswered = trial.bids > 0;
  if (isAnswered && snapshot.costEstimate > best.cost + TUNING.redispatchSlack * Math.abs(best.cost)) return false;
  trial.turns = passOf(tick, trial, isAnswered ? undefined : TUNING.trialBids[trial.bids++]);
  if (isAnswered) trial.reviews = TUNING.mostReviews;
  orders.softness = TUNING.trialSoftness;
  orders.turn = undefined;
  tick.enter('settle');
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints, restart: () => true });
  return true;
}

/** The epoch's constraints, at the prices of the best schedule. */
export async function atBestPrices({ run, epoch }: Tick): Promise<PricedConstraint[]> {
  const { prices, watched } = (await run.get('best')).agreement;
  const byName = new Map(watched.map((constraint) => [limitName(constraint), constraint.price]));
  return pricedConstraints(epoch).map((priced) => {
    const [{ subject, step }, { factors }] = [priced.constraint, priced.shape];
    const price =
      subject.kind === 'flow'
        ? (byName.get(limitName({ subject, step })) ?? 0)
        : dot(factors, prices.system, step * factors.length) / dot(factors, factors);
    return { ...priced, price };
  });
}
