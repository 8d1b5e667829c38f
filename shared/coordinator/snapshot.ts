import { costEstimate, scaledNormMw } from '../admm/constraints.ts';
import { clearingPrices } from '../admm/prices.ts';
import { priceScaleAt } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum, sumOf } from '../admm/vectors.ts';
import { contributionIn } from '../protocol/readiness.ts';
import type { System } from '../protocol/terms.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { pricedConstraints } from './constraint-builder.ts';
import { newLimits } from './screening.ts';
import type { Readings, Tick } from './tick.ts';

/** What the coordinator makes of one reading of the published values. */
export interface Snapshot extends Readings {
  system: System;
  /** The constraints for the next epoch: those still needed, and those just found overloaded. */
  constraints: PricedConstraint[];
  /** The primal residual and the change of the paper's two tests, the first with lines that had no constraint. */
  residualMw: number;
  changeMw: number;
  /** The regions' costs, with what the constraints still lack at its price. */
  costEstimate: number;
  /** By step: the highest price, of either sign, that any region last used. */
  levels: number[];
  /** A few MW that no unit in reach can give do not show in the residual, only in a price that keeps climbing. */
  climbing: boolean;
  /** By step: the grid's spare capacity, now and at the last snapshot of this pass with any commitments fixed. */
  roomMw: number[];
  roomBeforeMw?: number[];
}

export async function takeSnapshot(tick: Tick, readings: Readings): Promise<Snapshot> {
  const { epoch, board, ledger, terms } = tick;
  const { constraints } = epoch;
  const { steps } = terms.seams;
  const builder = await tick.builder();
  const parts = board.map((publication, r) => contributionIn(epoch, r, publication));
  const prices = clearingPrices(
    constraints,
    epoch.blocks,
    sumOf(parts.map(({ interceptMw }) => interceptMw)),
    epoch.prices,
  );
  const totalMw = tick.totalMw();
  const slackMw = constraints.map(
    ({ lowerMw, upperMw, marginMw }, i) => Math.min(totalMw[i] - lowerMw, upperMw - totalMw[i]) - marginMw,
  );
  // A constraint with a price should sit at its limit, unless that price is all that it can bid.
  const missMw = (i: number) => {
    if (prices[i] === 0 && constraints[i].priceCap > 0) return Math.min(slackMw[i], 0);
    return Math.abs(prices[i]) >= constraints[i].priceCap
      ? prices[i] === 0
        ? 0
        : Math.max(slackMw[i], 0)
      : slackMw[i];
  };
  const isIdle = ({ constraint: { subject, lowerMw, upperMw }, price }: PricedConstraint, i: number) =>
    subject.kind === 'flow' &&
    subject.element.kind !== 'interface' &&
    subject.element.kind !== 'loss' &&
    price === 0 &&
    epoch.prices[i] === 0 &&
    slackMw[i] > TUNING.idleSlack * (upperMw - lowerMw);

  const drops = ledger.stage.name === 'relax' || (ledger.orders.firmness ?? 1) < TUNING.keepingFirmness;
  const kept = pricedConstraints(epoch, prices).filter((constraint, i) => !drops || !isIdle(constraint, i));
  const added = newLimits(tick, builder, readings, kept, false);
  const addedMw = Math.sqrt(sum(added.map(({ excessMw }) => excessMw ** 2)) / steps);
  const levels = Array.from({ length: steps }, (_, t) =>
    Math.max(...readings.reports.map((report) => report.levels[t])),
  );
  return {
    ...readings,
    system: builder.system,
    constraints: [...kept, ...added.map((limit) => builder.limitConstraint(limit, readings.screenings))],
    residualMw: Math.hypot(scaledNormMw(constraints, steps, missMw), 3 * addedMw),
    changeMw: Math.hypot(...board.map(({ changeMw }) => changeMw)),
    costEstimate: costEstimate(readings.reports, constraints, prices, totalMw),
    levels,
    roomMw: [...tick.roomMw(totalMw)],
    roomBeforeMw: ledger.pass.roomMw,
    climbing: levels.some(
      (level, t) => level > TUNING.climbFactor * Math.max(ledger.levels[t] ?? 0, priceScaleAt(builder.system, t)),
    ),
  };
}
