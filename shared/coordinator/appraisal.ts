import {
  constraintsByElement,
  HARD_TOLERANCE_MW,
  LOSS_TOLERANCE_MW,
  lossOwner,
  violationMw,
} from '../admm/constraints.ts';
import { sum } from '../admm/vectors.ts';
import type { PriceQuality } from '../grid/solution.ts';
import type { Agreement } from '../protocol/decision.ts';
import { TerminalLayout } from '../protocol/layout.ts';
import type { Report } from '../protocol/publication.ts';
import type { Terms } from '../protocol/terms.ts';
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
  /** By region: how far the flows on its lossy lines are from those that it chose, at most. Such a miss is not `avoidableMw`. */
  strayMw: number[];
  overflows: Agreement['overflows'];
  shortfalls: Agreement['shortfalls'];
}

export function appraise(tick: Tick, reports: readonly Report[]): Appraisal {
  const { constraints, prices } = tick.epoch;
  const missMw = tick.totalMw().map((mw, i) => violationMw(constraints[i], mw));
  const strayMw = reports.map(() => 0);
  for (const [i, { subject }] of constraints.entries()) {
    const owner = lossOwner(subject);
    if (owner === undefined) continue;
    if (missMw[i] > LOSS_TOLERANCE_MW) strayMw[owner] = Math.max(strayMw[owner], missMw[i]);
    missMw[i] = 0;
  }
  const covers = coverShortfalls(tick.terms, reports);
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
    cost:
      sum(reports.map(({ cost }) => cost)) +
      sum([...worst, ...others].map(costOf)) -
      sum(covers.map(({ overpaid }) => overpaid)),
    valid:
      balanced &&
      !strayMw.some(Boolean) &&
      reports.every(({ valid }) => valid) &&
      !constraints.some(({ penalty }, i) => penalty === Infinity && isMissed(i)),
    avoidableMw,
    avoidableCost: sum(avoidableMw.map((mw, i) => (mw > 0 ? costOf(i) : 0))),
    worstMw: avoidableMw.reduce((most, mw) => Math.max(most, mw), 0),
    balanced,
    strayMw,
    overflows: worst.filter(isMissed).flatMap((i) => {
      const { subject, step } = constraints[i];
      return subject.kind === 'flow' ? [{ element: subject.element, step, mw: missMw[i] }] : [];
    }),
    shortfalls: [
      ...others.filter(isMissed).flatMap((i) => {
        const { subject, step } = constraints[i];
        return subject.kind === 'reserve' ? [{ reserve: subject.reserve, step, mw: missMw[i] }] : [];
      }),
      ...covers.flatMap(({ overpaid, ...shortfall }) => (shortfall.mw > HARD_TOLERANCE_MW ? [shortfall] : [])),
    ],
  };
}

/** By step, for each soft reserve that covers the loss of a unit: what it lacks, and what the regions' costs count beyond that. */
function coverShortfalls(terms: Terms, reports: readonly Report[]) {
  const layout = new TerminalLayout(terms);
  return layout.covers.flatMap((reserve) => {
    const { amountMw, shortfallPenalty } = terms.seams.reserves[reserve];
    return shortfallPenalty.flatMap((penalty, step) => {
      if (penalty === Infinity) return [];
      const each = (terminalOf: (region: number) => number) =>
        reports.map(({ terminalMw }, region) => terminalMw[step][terminalOf(region) - layout.firstTerminal[region]]);
      const neededMw = Math.max(amountMw[step], ...each((region) => layout.lossTerminal(region, reserve)));
      const mw = Math.max(neededMw - sum(each((region) => layout.reserveTerminal(region, reserve))), 0);
      const paidMw = sum(each((region) => layout.lossTerminal(region, reserve) + 1));
      return [{ reserve, step, mw, overpaid: penalty * (paidMw - mw) }];
    });
  });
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
