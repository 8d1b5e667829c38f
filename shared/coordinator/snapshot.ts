import { clearingPrices } from '../admm/prices.ts';
import { costEstimate, scaledSquares } from '../admm/rows.ts';
import { TUNING } from '../admm/tuning.ts';
import { sum, sumOf } from '../admm/vectors.ts';
import { contributionIn } from '../protocol/readiness.ts';
import type { System } from '../protocol/terms.ts';
import { pricedRows } from './draw.ts';
import type { PricedRow } from './row-builder.ts';
import { newLimits } from './surveys.ts';
import type { Readings, Tick } from './tick.ts';

/** What the coordinator makes of one reading of the published values. */
export interface Snapshot extends Readings {
  system: System;
  /** The rows for the next epoch: those still needed, and those just found overloaded. */
  rows: PricedRow[];
  /** The primal residual and the change of the paper's two tests, the first with lines that had no row. */
  residualMw: number;
  changeMw: number;
  /** The residual of the worst step. */
  worstMw: number;
  /** How far the epoch moved the buses' prices, as a share of their size. */
  drift: number;
  /** The regions' costs, with what the rows still lack at its price. */
  costEstimate: number;
  /** By step: the highest price, of either sign, that any region last used. */
  levels: number[];
  /** A few MW that no unit in reach can give do not show in the residual, only in a price that keeps climbing. */
  climbing: boolean;
}

export async function takeSnapshot(tick: Tick, readings: Readings): Promise<Snapshot> {
  const { epoch, board, ledger, terms } = tick;
  const { rows } = epoch;
  const { steps } = terms.seams;
  const builder = await tick.builder();
  const parts = board.map((publication, r) => contributionIn(epoch, r, publication));
  const prices = clearingPrices(rows, epoch.blocks, sumOf(parts.map(({ interceptMw }) => interceptMw)), epoch.prices);
  const totalMw = tick.totalMw();
  const slackMw = rows.map(
    ({ lowerMw, upperMw, marginMw }, i) => Math.min(totalMw[i] - lowerMw, upperMw - totalMw[i]) - marginMw,
  );
  // A row with a price should sit at its limit, unless that price is all that it can bid.
  const missMw = (i: number) => {
    if (prices[i] === 0 && rows[i].priceCap > 0) return Math.min(slackMw[i], 0);
    return Math.abs(prices[i]) >= rows[i].priceCap ? (prices[i] === 0 ? 0 : Math.max(slackMw[i], 0)) : slackMw[i];
  };
  const isIdle = ({ row: { subject, lowerMw, upperMw }, price }: PricedRow, i: number) =>
    subject.kind === 'flow' &&
    subject.element.kind !== 'interface' &&
    price === 0 &&
    epoch.prices[i] === 0 &&
    slackMw[i] > TUNING.idleSlack * (upperMw - lowerMw);

  const kept = pricedRows(epoch, prices).filter((row, i) => ledger.orders.phase !== 'relax' || !isIdle(row, i));
  const added = newLimits(tick, builder, readings, kept, false);
  const addedMw = Math.sqrt(sum(added.map(({ excessMw }) => excessMw ** 2)) / steps);
  const scaled = (priceOf: (row: number) => number) =>
    sum(rows.map((row, i) => Math.abs(priceOf(i)) * Math.sqrt(row.nominalWeight / builder.system.weight)));
  const levels = Array.from({ length: steps }, (_, t) =>
    Math.max(...readings.reports.map((report) => report.levels[t])),
  );
  const squares = scaledSquares(rows, steps, missMw);
  return {
    ...readings,
    system: builder.system,
    rows: [...kept, ...added.map((limit) => builder.limitRow(limit, readings.offers))],
    residualMw: Math.hypot(Math.sqrt(sum(squares) / steps), 3 * addedMw),
    worstMw: Math.hypot(Math.sqrt(Math.max(...squares)), 3 * addedMw),
    changeMw: Math.hypot(...board.map(({ changeMw }) => changeMw)),
    costEstimate: costEstimate(readings.reports, rows, prices, totalMw),
    levels,
    drift:
      scaled((i) => prices[i] - epoch.prices[i]) /
      Math.max(
        scaled((i) => prices[i]),
        0.1 * steps * builder.system.priceScale,
      ),
    climbing: levels.some(
      (level, t) => level > TUNING.climbFactor * Math.max(ledger.levels[t] ?? 0, builder.system.priceScale),
    ),
  };
}
