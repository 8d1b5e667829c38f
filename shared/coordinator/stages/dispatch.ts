import { TUNING } from '../../admm/tuning.ts';
import { gapOf } from '../../results/gap.ts';
import { requestBound } from '../bound.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import { searchGapOf } from '../search-gap.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { endOfEpoch, isClosing, isRelaxed } from './iterating.ts';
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
  const slack = tick.hasty && pass.retries === 0 ? TUNING.warmSlack : 4 ** -pass.retries;
  const alphaMw = slack * TUNING.dispatchAlpha * system.meanLoadMw;
  const converged = residualMw < alphaMw && changeMw < 3 * alphaMw && !climbing;
  const isLast = (gapOf(snapshot.costEstimate, lowerBound) ?? Infinity) < searchGapOf(terms.settings, terms.warm);
  const isSteady = converged || (isRelaxed(tick, snapshot, 1) && snapshot.roomMw.every((mw) => mw >= 0));
  if (isSteady && isLast && pass.retries === 0 && !overdue) {
    tick.advance({ kind: 'last pass' });
    return drawEpoch(tick, snapshot, { constraints });
  }
  if (converged || epochs >= TUNING.mostDispatchEpochs || overdue) return tick.advance({ kind: 'converged' });
  await drawEpoch(tick, snapshot, { constraints, closing: isClosing(tick, epochs, snapshot) });
  if (!isLast && pass.number === 0 && (epochs % 2 === 1 || localCouplingOf(terms))) await requestBound(tick, false);
}
