/** In a review the regions of a trial decide once more, since one that came early may now have a unit to spare. */
import { TUNING } from '../../admm/tuning.ts';
import { drawEpoch } from '../draw.ts';
import type { Trial } from '../ledger.ts';
import type { Snapshot } from '../snapshot.ts';
import type { TrialTurn } from '../stage.ts';
import type { Tick } from '../tick.ts';
import type { Search } from './search.ts';
import { responsesTo } from './trials.ts';

/** `excess` is by how much the trial seems dearer than the best schedule, as a share. `turns` are those still to give. */
export const reviewOfResponses: Search<{ trial: Trial; turns: TrialTurn[]; excess: number; hasRoomChanged: boolean }> =
  {
    name: 'review',
    isDue: (_, { trial, excess, hasRoomChanged }) =>
      trial.reviews < TUNING.mostReviews && excess < (hasRoomChanged ? TUNING.reviewSlack : TUNING.trialSlack),
    call(tick, { trial, turns }) {
      trial.reviews++;
      tick.ledger.orders.softness *= TUNING.reviewSoftness;
      turns.push(...responsesTo(tick, trial));
    },
  };

/** For a trial that dispatch has found a little too dear, now at the prices that it really has. */
export const reviewAtTruePrices: Search<Snapshot> = {
  name: 'review',
  isDue({ ledger: { pass, best } }, { costEstimate }) {
    if (!pass.trial || !best || pass.trial.dispatches > 1) return false;
    return pass.trial.bids === 0 || costEstimate <= best.cost + TUNING.redispatchSlack * Math.abs(best.cost);
  },
  async call(tick: Tick, snapshot) {
    const { pass, orders } = tick.ledger;
    const trial = pass.trial as Trial;
    const isAnswered = trial.bids > 0;
    const turns = responsesTo(tick, trial, isAnswered ? undefined : TUNING.trialBids[trial.bids++]);
    if (isAnswered) trial.reviews = TUNING.mostReviews;
    orders.softness = TUNING.trialSoftness;
    orders.turn = undefined;
    tick.advance({ kind: 'trial', turns });
    await drawEpoch(tick, snapshot, { constraints: snapshot.constraints, restart: () => true });
  },
};
