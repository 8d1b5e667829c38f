/** What the stages share in which all regions iterate at once: when an epoch is over, and the paper's two tests. */
import { TUNING } from '../../admm/tuning.ts';
import { sum } from '../../admm/vectors.ts';
import { isPending } from '../../protocol/readiness.ts';
import { localCouplingOf } from '../coupling.ts';
import { requestScreening } from '../screening.ts';
import { type Snapshot, takeSnapshot } from '../snapshot.ts';
import type { Tick } from '../tick.ts';

/**
 * The snapshot at the end of an epoch, or undefined while it lasts. Regions never wait for this: they go on in the old
 * epoch until a new one lands. Once the share `due` of the time allowed is gone, an epoch ends at once.
 */
export async function endOfEpoch(tick: Tick, due: number, sweeps = usualSweeps(tick)): Promise<Snapshot | undefined> {
  const { ledger, regions, board } = tick;
  const { orders, screeningAsked } = ledger;
  const overdue = tick.timeUsed > due;
  // The screening request goes out a sweep early, so that its answers come with the epoch's last iterations.
  const isOver = screeningAsked && hasSwept(tick, sweeps) && regions.every((r) => tick.hasAnswered(r) || tick.lags(r));
  const readings =
    overdue || isOver || (!screeningAsked && hasSwept(tick, sweeps - 1)) ? await tick.readings() : undefined;
  if (!readings) {
    if (regions.every((r) => tick.isIdle(r) && board[r].sweep === orders.sweep)) orders.sweep++;
    return undefined;
  }
  if (!overdue && !isOver) {
    orders.sweep++;
    await requestScreening(tick, readings);
    return undefined;
  }
  const snapshot = await takeSnapshot(tick, readings);
  tick.recordResidual(snapshot.residualMw);
  ledger.levels = snapshot.levels;
  ledger.hurried ||= overdue;
  return snapshot;
}

function usualSweeps({ terms, size, hasty }: Tick): number {
  const isBrisk = hasty || (!localCouplingOf(terms) && size.suitsTrials);
  return isBrisk ? TUNING.briskEpochSweeps : TUNING.epochSweeps;
}

/** Whether the regions have iterated so many times each in this epoch, on average, and carried out their commands. */
function hasSwept(tick: Tick, sweeps: number): boolean {
  const { ledger, board, epoch, regions, terms } = tick;
  const { orders, epochStart, screeningAsked } = ledger;
  if (terms.settings.mode === 'sync' && board.some(({ sweep }) => sweep < orders.sweep)) return false;
  if (sum(regions.map((r) => board[r].iterations - epochStart[r])) < sweeps * regions.length) return false;
  if (regions.some((r) => isPending(orders.commands[r], board[r]))) return false;
  // Between waves a region with nothing new to do is not waited for. One that lags need only have spoken since the draw.
  const asksAll = screeningAsked && (orders.stage !== 'commit' || epoch.restart);
  const hasSpoken = (r: number) => board[r].iterations > epochStart[r];
  return regions.every((r) => {
    if (board[r].epochId === epoch.id) return true;
    return tick.lags(r) ? !asksAll || (hasSpoken(r) && !epoch.restart) : !asksAll && board[r].iterations > 0;
  });
}

/** The paper's tests of the primal residual against α and of the change against β, with both widened by `slack`. */
export function isRelaxed({ terms, hasty }: Tick, snapshot: Snapshot, slack: number): boolean {
  const { alpha = (hasty ? TUNING.warmSlack : 1) * TUNING.relaxAlpha * snapshot.system.meanLoadMw, beta = 2 * alpha } =
    terms.settings;
  return snapshot.residualMw < slack * alpha && snapshot.changeMw < slack * beta && !snapshot.climbing;
}
