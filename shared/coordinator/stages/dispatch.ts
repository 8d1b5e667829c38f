import { TUNING } from '../../admm/tuning.ts';
import { gapOf } from '../../results/gap.ts';
import { isAscending } from '../ascent.ts';
import { requestBound } from '../bound.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { endOfEpoch, isRelaxed } from './iterating.ts';
import { isDiverted } from './steering.ts';

/** Economic dispatch, with every commitment fixed. A pass that is expected to prove the gap goes straight on to its prices. */
export async function superviseDispatch(tick: Tick, stage: IteratingStage): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.dispatch);
  const overdue = tick.timeUsed > TUNING.due.dispatch;
  if (!snapshot || (await isDiverted(tick, stage, snapshot, overdue))) return;
  const { terms } = tick;
  const { epochs } = stage;
  const { pass, lowerBound } = tick.ledger;
  const { constraints, residualMw, changeMw, climbing, system } = snapshot;
  pass.costEstimate = snapshot.costEstimate;
  const gap = gapOf(snapshot.costEstimate, lowerBound) ?? Infinity;
  // A search is sure to follow, so the schedule is only one to fall back on.
  const isStopgap = pass.opening === 'sweeps' && gap > TUNING.stopgapFactor * tick.searchGap;
  const slack = (tick.hasty || isStopgap) && pass.retries === 0 ? TUNING.warmSlack : 4 ** -pass.retries;
  const alphaMw = slack * TUNING.dispatchAlpha * system.meanLoadMw;
  const converged = residualMw < alphaMw && changeMw < 3 * alphaMw && !climbing;
  const hopedGap = tick.searchGap * (isAscending(tick) ? TUNING.ascentHope : 1);
  const isLast = gap < hopedGap;
  const isSteady = converged || (isRelaxed(tick, snapshot, 1) && snapshot.roomMw.every((mw) => mw >= 0));
  if (isSteady && isLast && pass.retries === 0 && !overdue) {
    tick.advance({ kind: 'last pass' });
    return drawEpoch(tick, snapshot, { constraints });
  }
  if ((converged && !isAscending(tick)) || epochs >= TUNING.mostDispatchEpochs || overdue)
    return tick.advance({ kind: 'converged' });
  await drawEpoch(tick, snapshot, { constraints });
  if (!isLast && pass.opening === 'first relaxation' && (epochs % 2 === 1 || localCouplingOf(terms)))
    await requestBound(tick, false);
}
