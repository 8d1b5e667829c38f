import { TUNING } from '../../admm/tuning.ts';
import { startAscent } from '../ascent.ts';
import { drawEpoch } from '../draw.ts';
import type { Tick } from '../tick.ts';
import { endOfEpoch, isRelaxed } from './iterating.ts';

const fewestIterations = ({ board }: Tick): number => Math.min(...board.map(({ iterations }) => iterations));

/** The share of the sweeps that is done. A re-plan has the early ones behind it. Regions that lag are waited for in part. */
function shareDone(tick: Tick, laggardPace: number): number {
  const sweeps = Math.min(tick.solves / tick.regions.length, laggardPace * (fewestIterations(tick) + 1));
  return (tick.terms.warm ? TUNING.warmFirmness : 0) + Math.floor(sweeps) / TUNING.sweeps;
}

/** It rises with the sweeps, or with the clock if that is further on. Units that seldom decide must not be held too soon. */
export function firmnessOf(tick: Tick): number {
  const byClock = Math.floor((TUNING.sweeps * tick.timeUsed) / TUNING.due.sweep) / TUNING.sweeps;
  if (shareDone(tick, TUNING.laggardPace) >= 1) return 1;
  return Math.min(Math.max(shareDone(tick, TUNING.laggardFirmness), byClock), 1);
}

/** Every unit answers the prices by itself, ever less ready to change, until the commitments stand. */
export async function superviseSweeps(tick: Tick): Promise<void> {
  const { ledger, regions } = tick;
  const { orders } = ledger;
  orders.firmness = firmnessOf(tick);
  const snapshot = await endOfEpoch(tick, TUNING.due.extraSweeps, TUNING.briskEpochSweeps);
  if (!snapshot) return;
  const { constraints, roomMw, levels } = snapshot;
  const isShort = roomMw.some((mw) => mw < -1e-3) && tick.timeUsed < TUNING.due.extraSweeps;
  const goesOn = isShort
    ? shareDone(tick, TUNING.laggardPace) < 1 + TUNING.extraSweeps / TUNING.sweeps
    : orders.firmness < 1 && !isRelaxed(tick, snapshot, TUNING.sweptSlack);
  if (goesOn) return drawEpoch(tick, snapshot, { constraints });
  ledger.relaxedLevels = levels;
  orders.firmness = undefined;
  orders.commands = regions.map(() => ({ kind: 'hold' }));
  tick.advance({ kind: 'all committed' });
  await drawEpoch(tick, snapshot, { constraints });
  await startAscent(tick);
}
