import { constraintsByElement, HARD_TOLERANCE_MW, violationMw } from '../admm/constraints.ts';
import { sum } from '../admm/vectors.ts';
import type { PriceQuality } from '../grid/solution.ts';
import type { Agreement } from '../protocol/decision.ts';
import type { Report } from '../protocol/publication.ts';
import { terminalPricesOf } from './bound.ts';
import type { ConstraintBuilder } from './constraint-builder.ts';
import type { Score } from './ledger.ts';
import { anglesOf, joined } from './screening.ts';
import type { Readings, Tick } from './tick.ts';

/** What the regions' dispatches come to as one schedule, from their totals alone. Exact once an audit adds no constraint. */
export interface Appraisal extends Score {
  /** By constraint: the violation, unless the constraint's price says that paying for it is the cheapest way. */
  avoidableMw: Float64Array;
  /** What the avoidable violations cost, and the largest of them. */
  avoidableCost: number;
  worstMw: number;
  balanced: boolean;
  overflows: Agreement['overflows'];
  shortfalls: Agreement['shortfalls'];
}

export function appraise(tick: Tick, reports: readonly Report[]): Appraisal {
  const { constraints, prices } = tick.epoch;
  const missMw = tick.totalMw().map((mw, i) => violationMw(constraints[i], mw));
  const costOf = (i: number) => {
    if (constraints[i].penalty < Infinity) return missMw[i] * constraints[i].penalty;
    return missMw[i] > HARD_TOLERANCE_MW ? missMw[i] * constraints[i].priceCap : 0;
  };
  const isMissed = (i: number) => missMw[i] > HARD_TOLERANCE_MW;
  const worst = constraintsByElement(constraints).map((group) =>
    group.reduce((a, b) => (missMw[b] > missMw[a] ? b : a)),
  );
  const others = constraints.flatMap(({ subject }, i) => (subject.kind === 'flow' ? [] : [i]));
  const avoidableMw = missMw.map((mw, i) => {
    const isCheapest =
      constraints[i].penalty < Infinity &&
      constraints[i].subject.kind !== 'balance' &&
      Math.abs(prices[i]) >= constraints[i].priceCap;
    return mw < 1e-7 || isCheapest ? 0 : mw;
  });
  const balanced = !constraints.some(({ subject }, i) => subject.kind === 'balance' && isMissed(i));
  return {
    cost: sum(reports.map(({ cost }) => cost)) + sum([...worst, ...others].map(costOf)),
    valid:
      balanced &&
      reports.every(({ valid }) => valid) &&
      !constraints.some(({ penalty }, i) => penalty === Infinity && isMissed(i)),
    avoidableMw,
    avoidableCost: sum(avoidableMw.map((mw, i) => (mw > 0 ? costOf(i) : 0))),
    worstMw: avoidableMw.reduce((most, mw) => Math.max(most, mw), 0),
    balanced,
    overflows: worst.filter(isMissed).flatMap((i) => {
      const { subject, step } = constraints[i];
      return subject.kind === 'flow' ? [{ element: subject.element, step, mw: missMw[i] }] : [];
    }),
    shortfalls: others.filter(isMissed).flatMap((i) => {
      const { subject, step } = constraints[i];
      return subject.kind === 'reserve' ? [{ reserve: subject.reserve, step, mw: missMw[i] }] : [];
    }),
  };
}

/** Makes the regions' current dispatches the best schedule, at the epoch's prices, unless a better one is known. */
export async function keepIfBest(
  tick: Tick,
  readings: Readings,
  { cost, valid, overflows, shortfalls }: Appraisal,
  priced?: PriceQuality,
): Promise<void> {
  const { ledger, run } = tick;
  const { best, orders } = ledger;
  const isWorse = best && (valid === best.valid ? cost > best.cost + 1e-8 * Math.abs(cost) : best.valid);
  if (isWorse && !orders.pricesBest) return;
  const builder = await tick.builder();
  const prices = { ...pricesOf(tick, builder), priceQuality: priced ?? 'rough' };
  if (isWorse) {
    // These are the best schedule's commitments, so the finer prices are its prices too.
    const kept = await run.get('best');
    const agreement = { ...kept.agreement, ...prices };
    await run.put(['best'], orders.version, { ...kept, agreement });
    return;
  }
  const agreement: Agreement = {
    ids: readings.reports.map(({ iterations }) => iterations),
    tieFlowMw: joined(anglesOf(builder, readings).map((angles, t) => builder.networks[t].flows(angles))),
    overflows,
    shortfalls,
    ...prices,
  };
  const terminalMw = readings.reports.map((report) => report.terminalMw);
  await run.put(['best'], orders.version, { cost, valid, agreement, terminalMw });
  ledger.best = { cost, valid, priced: priced !== undefined };
  orders.bestIds = agreement.ids;
}

function pricesOf({ epoch }: Tick, builder: ConstraintBuilder): Pick<Agreement, 'prices' | 'energyPrices' | 'watched'> {
  const { constraints, prices } = epoch;
  const energyPrices = new Float64Array(builder.networks.length);
  for (const [i, { subject, step }] of constraints.entries()) {
    if (subject.kind === 'balance' && subject.island === 0) energyPrices[step] = prices[i];
  }
  const watched = constraints.flatMap(({ subject, step }, i) =>
    subject.kind === 'flow' ? [{ subject, step, price: prices[i] }] : [],
  );
  return { prices: terminalPricesOf(builder, epoch, prices), energyPrices, watched };
}
