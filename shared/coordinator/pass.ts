import { TUNING } from '../admm/tuning.ts';
import { atBestPrices } from './best-prices.ts';
import { pricedConstraints } from './constraint-builder.ts';
import { drawEpoch } from './draw.ts';
import { bestCost, newPass } from './ledger.ts';
import { searchGapOf } from './search-gap.ts';
import { NEXT_PASSES } from './searches/list.ts';
import { callSearch, closeRecord, firstDue } from './searches/search.ts';
import type { Readings, Tick } from './tick.ts';

/** Ends a pass through the stages. While the gap leaves room, a search starts another. The last only prices the best schedule. */
export async function endPass(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, terms, nowMs, gap } = tick;
  const { budget, pass } = ledger;
  const cost = bestCost(ledger);
  noteGain(tick);
  const target = searchGapOf(terms.settings, terms.warm);
  const isOver = pass.last === 'recalled' || (terms.oneRound && cost !== null) || gap <= Math.max(target, 1e-7);
  const search = isOver ? undefined : firstDue(tick, NEXT_PASSES, readings);
  ledger.hurried ||= !!search && budget.untilMs - nowMs < (nowMs - terms.startedAtMs) / (pass.number + 1) / 2;
  // A few small regions always get a pass for their prices: it is quick, and their units are far apart.
  const isPriced =
    cost === null ||
    (ledger.best?.priced && !tick.size.suitsTrials) ||
    pass.last === 'recalled' ||
    tick.hasty ||
    (terms.oneRound && gap > target);
  if (ledger.hurried || (!search && isPriced)) return tick.conclude(target);

  budget.fromMs = nowMs;
  ledger.orders.reversal = undefined;
  ledger.orders.turn = undefined;
  return search ? callSearch(tick, search, readings) : startPricing(tick, readings);
}

function noteGain(tick: Tick): void {
  const { search, pass } = tick.ledger;
  const cost = bestCost(tick.ledger);
  const gain = cost === null ? 0 : (search.costBefore ?? Infinity) - cost;
  const share = gain / (Math.abs(cost ?? 0) || 1);
  closeRecord(tick, Number.isFinite(gain) ? Math.max(gain, 0) : 0);
  search.costBefore = cost ?? undefined;
  search.idlePasses = share > TUNING.fruitfulShare * tick.gap || pass.number === 0 ? 0 : search.idlePasses + 1;
  if (share > 0) Object.assign(search.trials, { spent: [], tender: undefined });
  if (share > TUNING.estimateError) Object.assign(search.trials, { idle: 0, tenders: 0 });
}

/** Goes back to the best schedule, only to dispatch it more finely. */
async function startPricing(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, regions, board } = tick;
  const { orders } = ledger;
  ledger.pass = newPass(ledger.pass.number + 1, { last: 'recalled' });
  tick.advance({ kind: 'search over' });
  if (regions.every((r) => board[r].iterations === orders.bestIds?.[r]))
    return drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch) });
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  await drawEpoch(tick, readings, { constraints: await atBestPrices(tick), restart: () => true });
}
