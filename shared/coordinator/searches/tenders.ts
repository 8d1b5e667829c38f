import { TUNING } from '../../admm/tuning.ts';
import type { Tender } from '../ledger.ts';
import type { Readings, Tick } from '../tick.ts';
import { inRandomOrder } from '../waves.ts';
import type { Search } from './search.ts';
import { isSameRoom, startTrial } from './trials.ts';

/**
 * A rising bid takes capacity by its cost per MW, so the end of a shortage goes to whichever region is asked first, at
 * any price. A stop that promises much is therefore put to tender: tried again with each region as the first to cover it.
 */
export const tender: Search<Readings> = {
  name: 'tender',
  isDue: ({ ledger }) => (ledger.search.trials.tender?.leaders.length ?? 0) > 0,
  call(tick, readings) {
    const { region, span, leaders } = tick.ledger.search.trials.tender as Tender;
    const [leader] = leaders.splice(0, 1);
    return startTrial(tick, readings, { region, awaitsLeader: true, bids: 1, reviews: 0, dispatches: 0 }, [
      { region, task: 'force', span },
      { region: leader, task: 'respond' },
    ]);
  },
};

/** For a change that has just been forced, anew or again, and leaves a shortage. `saving` is a share of the best cost. */
export function noteShortage(tick: Tick, region: number, span: [number, number], roomMw: number[], saving: number) {
  const { trials } = tick.ledger.search;
  if (trials.tender) trials.tender.roomMw = roomMw;
  else if (saving > TUNING.tenderSaving && trials.tenders < TUNING.mostTenders) {
    trials.tenders++;
    const leaders = inRandomOrder(tick).slice(0, TUNING.trialResponders + 1);
    trials.tender = { region, span, leaders, roomMw, covers: [] };
  }
}

/**
 * Notes the spare capacity that a region's response has left. False if that covers nothing, or the region has left the
 * same before. Another's cover is no repeat, since a unit of the same size may cost less there.
 */
export function noteCover({ ledger }: Tick, region: number, roomMw: number[], toleranceMw: number): boolean {
  const { tender } = ledger.search.trials;
  if (!tender) return true;
  const known = [tender, ...tender.covers.filter((cover) => cover.region === region)];
  const isNew = !known.some((other) => isSameRoom(roomMw, other.roomMw, toleranceMw));
  if (isNew) tender.covers.push({ region, roomMw });
  tender.roomMw = roomMw;
  return isNew;
}
