import { TUNING } from '../../admm/tuning.ts';
import { isSystemWide } from '../../protocol/epoch.ts';
import { requestBound } from '../bound.ts';
import { localCouplingOf } from '../coupling.ts';
import { drawEpoch } from '../draw.ts';
import type { Snapshot } from '../snapshot.ts';
import type { IteratingStage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { orderNextWave } from '../waves.ts';
import { endOfEpoch, isRelaxed } from './iterating.ts';
import { isDiverted } from './steering.ts';

/** Regions fix their commitments in waves, and each wave waits for prices that have taken in the last. */
export async function superviseCommit(tick: Tick, stage: IteratingStage): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.commit);
  const overdue = tick.timeUsed > TUNING.due.commit;
  if (!snapshot || (await isDiverted(tick, stage, snapshot, overdue))) return;
  const isSteady = isRelaxed(tick, snapshot, TUNING.steadySlack) || stage.epochs >= TUNING.mostWaveEpochs;
  if (isSteady || overdue) return commitNextWave(tick, snapshot);
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
}

export async function commitNextWave(tick: Tick, snapshot: Snapshot): Promise<void> {
  const more = orderNextWave(tick, snapshot.reports, tick.timeUsed > TUNING.due.commit);
  tick.advance({ kind: more ? 'wave ordered' : 'all committed' });
  const handedOver =
    more || isSystemWide(tick.epoch)
      ? undefined
      : localCouplingOf(tick.terms)?.forDispatch(await tick.builder(), snapshot.screenings, snapshot.constraints);
  if (!handedOver) return drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  await drawEpoch(tick, snapshot, { constraints: handedOver, restart: () => true });
  await requestBound(tick, false);
}
