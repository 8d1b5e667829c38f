import { TUNING } from '../admm/tuning.ts';
import { atBestPrices } from './best-prices.ts';
import { drawEpoch } from './draw.ts';
import { bestCost, newPass } from './ledger.ts';
import { NEXT_PASSES } from './searches/list.ts';
import { callSearch, closeRecord, firstDue } from './searches/search.ts';
import type { Readings, Tick } from './tick.ts';

/** Ends a pass through the stages. While the gap leaves room, a search starts another. The last only prices the best schedule. */
export async function endPass(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, terms, nowMs, gap } = tick;
  const { budget, pass, orders } = ledger;
  const cost = bestCost(ledger);
  noteGain(tick);
  const target = tick.searchGap;
  // The paper's method is shown with its own commitments, so no search follows a valid schedule.
  const isOneRound = (terms.oneRound && pass.opening !== 'sweeps') || terms.settings.method === 'paper';
  const isOver = orders.pricesBest || (isOneRound && cost !== null) || gap <= Math.max(target, 1e-7);
  const search = isOver ? undefined : firstDue(tick, NEXT_PASSES, readings);
  ledger.hurried ||= !!search && budget.untilMs - nowMs < (nowMs - terms.startedAtMs) / (pass.number + 1) / 2;
  const isPriced =
    cost === null ||
    ledger.best?.priced ||
    orders.pricesBest ||
    tick.hasTooManyPrices ||
    (terms.oneRound && gap > target);
  if (ledger.hurried || (!search && isPriced)) return tick.conclude(target);

  budget.fromMs = nowMs;
  orders.reversal = undefined;
  orders.turn = undefined;
  return search ? callSearch(tick, search, readings) : startPricing(tick, readings);
}

function noteGain(tick: Tick): void {
  const { search, pass } = tick.ledger;
  const cost = bestCost(tick.ledger);
  const gain = cost === null ? 0 : (search.costBefore ?? Infinity) - cost;
  const share = gain / (Math.abs(cost ?? 0) || 1);
  closeRecord(tick, Number.isFinite(gain) ? Math.max(gain, 0) : 0);
  search.costBefore = cost ?? undefined;
  search.idlePasses = share > TUNING.fruitfulShare * tick.gap || pass.opening ? 0 : search.idlePasses + 1;
  if (share > 0) Object.assign(search.trials, { spent: [], tender: undefined });
  if (share > TUNING.estimateError) Object.assign(search.trials, { idle: 0, tenders: 0 });
}

/** Goes back to the best schedule, only to dispatch it more finely. */
async function startPricing(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, regions } = tick;
  const { orders } = ledger;
  ledger.pass = newPass(ledger.pass.number + 1);
  orders.pricesBest = true;
  tick.advance({ kind: 'search over' });
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  await drawEpoch(tick, readings, { constraints: await atBestPrices(tick), restart: () => true });
}
