import { TUNING } from '../../admm/tuning.ts';
import { atBestPrices } from '../best-prices.ts';
import { drawEpoch } from '../draw.ts';
import { newPass, type Trial } from '../ledger.ts';
import type { TrialTurn } from '../stage.ts';
import type { Readings, Tick } from '../tick.ts';
import { inRandomOrder } from '../waves.ts';
import type { Search } from './search.ts';

/** The region with the least regret forces one change of commitment, and others respond: see `region/trial.ts`. */
export const trial: Search<Readings> = {
  name: 'trial',
  isDue({ ledger: { best, search }, size, regions, gap }) {
    const { spent, idle, count } = search.trials;
    const patience = Math.min(TUNING.leastIdleTrials + gap / TUNING.gapPerIdleTrial, TUNING.mostIdleTrials);
    const hasChanges = spent.length < regions.length && idle < patience && count < TUNING.mostTrials;
    return !!best?.valid && size.suitsTrials && hasChanges;
  },
  call(tick, readings) {
    const { trials } = tick.ledger.search;
    const regret = (r: number) => readings.reports[r].trial?.nextRegret ?? 0;
    const [region] = inRandomOrder(tick)
      .filter((r) => !trials.spent.includes(r))
      .sort((a, b) => regret(a) - regret(b));
    trials.tender = undefined;
    trials.count++;
    trials.idle++;
    return startTrial(tick, readings, { region, bids: 0, reviews: 0, dispatches: 0 }, [{ region, task: 'force' }]);
  },
};

/** Has every region go back to the best schedule, and lines up the first turns. */
export async function startTrial(tick: Tick, readings: Readings, trial: Trial, turns: TrialTurn[]): Promise<void> {
  const { ledger, regions } = tick;
  const { orders, pass } = ledger;
  const hasBestPrices = pass.trial?.dispatches === 0;
  ledger.pass = newPass(pass.number + 1, { trial });
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  orders.softness = TUNING.trialSoftness;
  tick.advance({ kind: 'trial', turns });
  if (!hasBestPrices) await drawEpoch(tick, readings, { constraints: await atBestPrices(tick), restart: () => true });
}

/** A turn to respond for the region that forced the change, first or last, and for some others. */
export function responsesTo(tick: Tick, { region: forcer }: Trial, bid?: number): TrialTurn[] {
  const order = inRandomOrder(tick);
  const others = order.filter((r) => r !== forcer).slice(0, TUNING.trialResponders);
  const responders = order[0] === forcer ? [forcer, ...others] : [...others, forcer];
  return responders.map((region) => ({ region, task: 'respond', bid }));
}

/** Whether two reckonings of the grid's spare capacity are the same in every step. */
export const isSameRoom = (
  roomMw: readonly number[],
  otherMw: readonly number[] | undefined,
  toleranceMw: number,
): boolean => roomMw.every((mw, t) => Math.abs(mw - (otherMw?.[t] ?? 0)) <= toleranceMw);
