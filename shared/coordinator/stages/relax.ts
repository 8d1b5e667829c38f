import { TUNING } from '../../admm/tuning.ts';
import { requestBound } from '../bound.ts';
import { drawEpoch } from '../draw.ts';
import { endPass } from '../pass.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { commitNextWave } from './commit.ts';
import { endOfEpoch, isRelaxed } from './iterating.ts';

/** The convex phase: statuses lie between 0 and 1. Its prices give the bound. */
export async function superviseRelaxation(tick: Tick, { epochs }: IteratingStage): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.relax);
  if (!snapshot) return;
  const { ledger, terms } = tick;
  // Its bound may be all that the best schedule lacked.
  if (tick.gap <= tick.searchGap) return endPass(tick, snapshot);
  const isFirst = ledger.pass.opening === 'first relaxation';
  const overdue = tick.timeUsed > TUNING.due.relax;
  if (isRelaxed(tick, snapshot, isFirst ? 1 : TUNING.steadySlack) || overdue || epochs >= TUNING.mostRelaxEpochs) {
    ledger.relaxedLevels = snapshot.levels;
    await commitNextWave(tick, snapshot);
    // A re-plan's first bound is rough, and may be all that calls for further passes.
    if (isFirst || (terms.warm && ledger.pass.number === 1))
      await requestBound(tick, tick.timeUsed < TUNING.thoroughBoundDue);
    return;
  }
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  // Only prices near the optimum of the whole relaxation give a bound worth computing.
  if (isFirst && isRelaxed(tick, { ...snapshot, climbing: false }, TUNING.nearSlack)) await requestBound(tick, false);
}
