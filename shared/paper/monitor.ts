import { priceScaleAt } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum } from '../admm/vectors.ts';
import { requestBound } from '../coordinator/bound.ts';
import { drawEpoch } from '../coordinator/draw.ts';
import type { Stage } from '../coordinator/stage.ts';
import type { Tick } from '../coordinator/tick.ts';
import type { PaperSummary } from '../grid/solution.ts';
import { mostIterationsBy } from './settings.ts';

/** The paper's master node: a phase ends when every region reports local convergence. It never sets a price or a weight. */
export async function supervisePaper(
  tick: Tick,
  stage: Extract<Stage, { name: 'convex' | 'non-convex' }>,
): Promise<void> {
  const { ledger, board, regions, terms } = tick;
  const { orders } = ledger;
  const isConvex = stage.name === 'convex';
  const hasConverged = board.every(({ local }) => local?.stage === stage.name && local.hasConverged);
  const isUsedUp = board.some(({ iterations }) => iterations >= mostIterationsBy(stage.name, terms.settings));
  const hasAllSolved = isConvex || board.every(({ local }) => local?.stage === stage.name);
  const overdue = tick.timeUsed > (isConvex ? 0.5 : 1) * TUNING.due.commit;
  noteProgress(tick, stage);
  if (!hasConverged && !(isUsedUp && hasAllSolved) && !overdue) {
    if (terms.settings.mode === 'sync' && regions.every((r) => tick.isIdle(r) && board[r].sweep === orders.sweep))
      orders.sweep++;
    return;
  }
  ledger.hurried ||= overdue && !hasConverged;
  if (isConvex) {
    tick.advance({ kind: 'convex phase over', hasConverged });
    orders.sweep++;
    return;
  }
  const readings = await tick.readings();
  if (!readings) return;
  ledger.paper = {
    converged: hasConverged && stage.hasConvexConverged,
    iterations: Math.max(...board.map(({ iterations }) => iterations)),
    seconds: (tick.nowMs - terms.startedAtMs) / 1000,
    cost: sum(readings.reports.map(({ cost }) => cost)),
    ...mismatchOf(tick),
  };
  // From here on our own dispatch and recovery balance the paper's commitments.
  const builder = await tick.builder();
  const priceScale = (t: number) => priceScaleAt(builder.system, t);
  orders.commands = regions.map(() => ({ kind: 'hold' }));
  ledger.relaxedLevels = terms.seams.balancePenalty.map((_, t) => priceScale(t));
  tick.advance({ kind: 'all committed' });
  const constraints = builder.sharedConstraints(readings.screenings, priceScale);
  await drawEpoch(tick, readings, { constraints, restart: () => true });
  await requestBound(tick, false);
}

/** Once in each sweep. */
function noteProgress(tick: Tick, stage: { notedSolves: number }): void {
  if (tick.solves < stage.notedSolves + tick.regions.length) return;
  stage.notedSolves = tick.solves;
  tick.recordResidual(mismatchOf(tick).mismatchMw);
}

function mismatchOf(tick: Tick): Pick<PaperSummary, 'mismatchMw' | 'imbalanceMw'> {
  const totalMw = tick.totalMw();
  const byStep = tick.terms.seams.balancePenalty.map(() => 0);
  let mismatchMw = 0;
  for (const [i, { subject, step }] of tick.epoch.constraints.entries()) {
    if (subject.kind !== 'tie' || subject.quantity !== 'flow') continue;
    mismatchMw = Math.max(mismatchMw, Math.abs(totalMw[i]));
    byStep[step] += totalMw[i];
  }
  return { mismatchMw, imbalanceMw: Math.max(...byStep.map(Math.abs)) };
}
