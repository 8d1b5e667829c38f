import { TUNING } from '../../admm/tuning.ts';
import { isSystemWide } from '../../protocol/epoch.ts';
import { endPass } from '../pass.ts';
import { REPAIRS, REVIEWS } from '../searches/list.ts';
import { coolAfterRepair } from '../searches/repairs.ts';
import { callFirstDue } from '../searches/search.ts';
import type { Snapshot } from '../snapshot.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { isRelaxed } from './iterating.ts';

/** At the end of an epoch with some commitments fixed: whether a repair or the end of the pass takes over. */
export async function isDiverted(
  tick: Tick,
  stage: IteratingStage,
  snapshot: Snapshot,
  overdue: boolean,
): Promise<boolean> {
  if (tick.gap <= tick.searchGap && tick.ledger.pass.retries === 0) await endPass(tick, snapshot);
  else if (stage.spiked) await coolAfterRepair(tick, snapshot, stage.spiked);
  else if (!isBeaten(tick, snapshot)) {
    if (isSystemWide(tick.epoch)) tick.ledger.pass.roomMw = snapshot.roomMw;
    return !overdue && callFirstDue(tick, REPAIRS, { stage, snapshot });
  } else if (!(await callFirstDue(tick, REVIEWS, snapshot))) await endPass(tick, snapshot);
  return true;
}

/** The pass has steadied at a cost no better than the best schedule's, and fixing more commitments only adds to it. */
function isBeaten(tick: Tick, snapshot: Snapshot): boolean {
  const { best, pass } = tick.ledger;
  if (!best?.valid || pass.retries > 0) return false;
  const excess = (snapshot.costEstimate - best.cost) / Math.abs(best.cost);
  const slack = pass.trial && excess > TUNING.clearLoss ? TUNING.lossSlack : TUNING.steadySlack;
  return excess > TUNING.estimateError && isRelaxed(tick, { ...snapshot, climbing: false }, slack);
}
