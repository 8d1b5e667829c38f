import { hasManyRegions } from '../admm/system.ts';
import { TUNING } from '../admm/tuning.ts';
import type { Settings } from '../grid/solution.ts';
import type { Command } from '../protocol/orders.ts';
import { drawEpoch, pricedConstraints } from './draw.ts';
import { bestCost } from './ledger.ts';
import { cooled } from './repair.ts';
import type { Readings, Tick } from './tick.ts';
import { atBestPrices, hasTrials, startTrial, suitsTrials } from './trials.ts';
import { inRandomOrder } from './waves.ts';

/** The proven gap at which no further round is tried. */
export const searchGapOf = (settings: Settings, warm: boolean): number =>
  settings.searchGap ?? settings.gap * (warm ? TUNING.warmSearchGapFactor : TUNING.searchGapFactor);

/**
 * Ends a pass through the phases. While the gap leaves room, another follows: first ones that relax regions again, then
 * trials. The last only prices the best schedule.
 */
export async function endRound(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, terms, nowMs, gap } = tick;
  const { budget, round } = ledger;
  const cost = bestCost(ledger);
  noteGain(tick);
  const target = searchGapOf(terms.settings, terms.warm);
  const isOver = round.last === 'recalled' || (terms.oneRound && cost !== null) || gap <= Math.max(target, 1e-7);
  const triesOn = cost !== null && suitsTrials(await tick.system());
  const relaxes = !isOver && ledger.trials.count === 0 && hasRounds(tick, triesOn);
  const searches = relaxes || (!isOver && triesOn && hasTrials(tick));
  ledger.hurried ||= searches && budget.untilMs - nowMs < (nowMs - terms.startedAtMs) / (round.number + 1) / 2;
  // A few small regions always get a round for their prices: it is quick, and their units are far apart.
  const isPriced =
    cost === null ||
    (ledger.best?.priced && !triesOn) ||
    round.last === 'recalled' ||
    tick.hasty ||
    (terms.oneRound && gap > target);
  if (ledger.hurried || (!searches && isPriced)) return tick.conclude(target);

  budget.fromMs = nowMs;
  ledger.orders.reversal = undefined;
  if (searches && !relaxes) return startTrial(tick, readings);
  ledger.round = { number: round.number + 1, repaired: [], retries: 0 };
  ledger.orders.turn = undefined;
  return relaxes ? startRelaxing(tick, readings) : startPricing(tick, readings);
}

function noteGain({ ledger, gap }: Tick): void {
  const cost = bestCost(ledger);
  const gain = cost === null ? 0 : ((ledger.costBefore ?? Infinity) - cost) / (Math.abs(cost) || 1);
  ledger.costBefore = cost ?? undefined;
  ledger.idleRounds = gain > TUNING.fruitfulShare * gap || ledger.round.number === 0 ? 0 : ledger.idleRounds + 1;
  if (gain > 0) Object.assign(ledger.trials, { spent: [], tender: undefined });
  if (gain > TUNING.estimateError) Object.assign(ledger.trials, { idle: 0, tenders: 0 });
}

function hasRounds({ ledger, gap, terms }: Tick, triesOn: boolean): boolean {
  const isBrief = triesOn || (ledger.best?.valid && hasManyRegions(terms));
  const patience = Math.min(Math.max(Math.floor(gap / TUNING.gapPerIdleRound), 1), isBrief ? 1 : TUNING.mostIdleRounds);
  return ledger.idleRounds < patience && ledger.round.number + 1 < TUNING.mostRounds;
}

/** Goes back to the best schedule, only to dispatch it more finely. */
async function startPricing(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, regions, board } = tick;
  const { orders } = ledger;
  ledger.round.last = 'recalled';
  tick.enter('dispatch');
  if (regions.every((r) => board[r].iterations === orders.bestIds?.[r]))
    return drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch) });
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  await drawEpoch(tick, readings, { constraints: await atBestPrices(tick), restart: () => true });
}

/**
 * A search around the best schedule: some regions are relaxed again, one with a reversal, and the others return to it.
 * Tie-line coupling never relaxes over shared constraints, so there one region just decides anew, as in a repair.
 */
async function startRelaxing(tick: Tick, readings: Readings): Promise<void> {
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
  const reverses = relaxes && best?.valid;
  const region = round.number % regions.length;
  if (reverses) [orders.reversal, orders.commands[region]] = [{ region, id: orders.version }, free];
  orders.softness = inTurn(TUNING.roundSoftness);
  tick.enter(relaxes ? 'relax' : 'dispatch');
  const everyStep = () => true;
  await drawEpoch(tick, readings, {
    constraints: await cooled(tick, pricedConstraints(tick.epoch), everyStep),
    restart: everyStep,
  });
}
