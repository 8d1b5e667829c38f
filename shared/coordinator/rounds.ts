import { TUNING } from '../admm/tuning.ts';
import { clamp } from '../admm/vectors.ts';
import type { Command } from '../protocol/orders.ts';
import type { Terms } from '../protocol/terms.ts';
import { drawEpoch, pricedRows } from './draw.ts';
import { bestCost } from './ledger.ts';
import { cooled } from './repair.ts';
import type { Readings, Tick } from './tick.ts';
import { inRandomOrder } from './waves.ts';

/** The proven gap at which no further round is tried. */
export const searchGapOf = ({ settings, warm }: Terms): number =>
  settings.searchGap ?? settings.gap * (warm ? TUNING.warmSearchGapFactor : TUNING.searchGapFactor);

/** Ends a pass through the phases, and with it the run, unless the gap leaves room for another. */
export async function endRound(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, terms, nowMs, gap } = tick;
  const { budget, round } = ledger;
  const cost = bestCost(ledger);
  const fruitful = cost !== null && (round.costBefore ?? Infinity) - cost > TUNING.fruitfulShare * gap * Math.abs(cost);
  const rounds = round.number + 1;
  ledger.idleRounds = fruitful || rounds === 1 ? 0 : ledger.idleRounds + 1;
  const patience = clamp(Math.floor(gap / TUNING.gapPerIdleRound), 1, TUNING.mostIdleRounds);
  const target = searchGapOf(terms);
  const searching = gap > Math.max(target, 1e-7) && ledger.idleRounds < patience && rounds < TUNING.mostRounds;
  ledger.hurried ||= searching && budget.untilMs - nowMs < (nowMs - terms.startedAtMs) / rounds / 2;
  if (!searching || ledger.hurried) return tick.conclude(target);

  ledger.round = { number: rounds, costBefore: cost ?? undefined, repaired: [], retries: 0 };
  budget.fromMs = nowMs;
  orderAnotherRound(tick);
  const everyStep = () => true;
  await drawEpoch(tick, readings, { rows: await cooled(tick, pricedRows(tick.epoch), everyStep), restart: everyStep });
}

/**
 * A search around the best schedule: some regions are relaxed again, and the others return to their part of it.
 * Tie-line coupling never relaxes over shared rows, so there one region just decides anew, as in a repair.
 */
function orderAnotherRound(tick: Tick): void {
  const { ledger, regions, terms } = tick;
  const { orders, round, best } = ledger;
  const inTurn = (values: number[]) => values[(round.number - 1) % values.length];
  const relaxes = terms.settings.coupling === 'shared';
  const share = best?.valid ? inTurn(TUNING.roundShares) : 1;
  const freed = relaxes
    ? inRandomOrder(tick).slice(0, Math.ceil(share * regions.length))
    : [round.number % regions.length];
  const free: Command = relaxes ? { kind: 'relax' } : { kind: 'commit', id: orders.version };
  orders.commands = regions.map((r) => (freed.includes(r) ? free : { kind: 'recall', id: orders.version }));
  orders.softness = inTurn(TUNING.roundSoftness);
  tick.enter(relaxes ? 'relax' : 'dispatch');
}
