import { TUNING } from '../../admm/tuning.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { dispatchOn, dispatchSweeps } from './dispatch.ts';
import { endOfEpoch } from './iterating.ts';

/** The best schedule's commitments are dispatched again, finely, for their prices. */
export async function supervisePricing(tick: Tick, stage: IteratingStage): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.dispatch, dispatchSweeps(tick));
  if (snapshot) await dispatchOn(tick, stage, snapshot);
}
