import { TUNING } from '../../admm/tuning.ts';
import { gapOf } from '../../results/gap.ts';
import { requestBound } from '../bound.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import { isPricingSlowly, needsFinerPrices } from '../pricing.ts';
import { searchGapOf } from '../search-gap.ts';
import type { Snapshot } from '../snapshot.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { endOfEpoch, isClosing, isRelaxed, usualSweeps } from './iterating.ts';
import { isDiverted } from './steering.ts';

export const dispatchSweeps = (tick: Tick): number =>
  isPricingSlowly(tick) ? TUNING.slowPricingSweeps : usualSweeps(tick);

/** Economic dispatch, with every commitment fixed. */
export async function superviseDispatch(tick: Tick, stage: IteratingStage): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.dispatch, dispatchSweeps(tick));
  if (!snapshot || (await isDiverted(tick, stage, snapshot, tick.timeUsed > TUNING.due.dispatch))) return;
  await dispatchOn(tick, stage, snapshot);
}

export async function dispatchOn(tick: Tick, { epochs }: IteratingStage, snapshot: Snapshot): Promise<void> {
  const { terms } = tick;
  const { pass, lowerBound } = tick.ledger;
  const { constraints, residualMw, changeMw, climbing, system } = snapshot;
  const slack = tick.hasty && pass.retries === 0 ? TUNING.warmSlack : 4 ** -pass.retries;
  const alphaMw = slack * TUNING.dispatchAlpha * system.meanLoadMw;
  const converged = residualMw < alphaMw && changeMw < 3 * alphaMw && !climbing;
  const expectedGap = gapOf(snapshot.costEstimate, lowerBound) ?? Infinity;
  if (!pass.last && isRelaxed(tick, snapshot, 1) && expectedGap < searchGapOf(terms.settings, terms.warm))
    pass.last = 'expected';
  const isDone = (converged || epochs >= TUNING.mostDispatchEpochs) && !needsFinerPrices(tick, snapshot);
  if (isDone || tick.timeUsed > TUNING.due.dispatch) return tick.advance({ kind: 'converged' });
  await drawEpoch(tick, snapshot, { constraints, closing: isClosing(tick, epochs, snapshot) });
  if (!pass.last && pass.number === 0 && (epochs % 2 === 1 || localCouplingOf(terms))) await requestBound(tick, false);
}
