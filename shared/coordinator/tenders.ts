import { TUNING } from '../admm/tuning.ts';
import type { Ledger, Trial } from './ledger.ts';
import type { Tick } from './tick.ts';
import { inRandomOrder } from './waves.ts';

/*
 * A rising bid takes capacity by its cost per MW, so the end of a shortage goes to whichever region is asked first, at
 * any price. A stop that promises much is therefore put to tender: tried again with each region as the first to cover it.
 */

export const hasTender = ({ trials }: Ledger): boolean => (trials.tender?.leaders.length ?? 0) > 0;

/** For a change that has just been forced, anew or again, and leaves a shortage. `saving` is a share of the best cost. */
export function offerForTender(tick: Tick, region: number, span: [number, number], roomMw: number[], saving: number) {
  const { trials } = tick.ledger;
  const tenders = trials.tenders ?? 0;
  if (trials.tender) trials.tender.roomMw = roomMw;
  if (trials.tender || saving <= TUNING.tenderSaving || tenders >= TUNING.mostTenders) return;
  trials.tenders = tenders + 1;
  trials.tender = {
    region,
    span,
    leaders: inRandomOrder(tick).slice(0, TUNING.trialResponders + 1),
    roomMw,
    covers: [],
  };
}

/** The next trial of the open tender. Without one, the tender is closed. */
export function ledTrial({ trials }: Ledger): Trial | undefined {
  const leader = trials.tender?.leaders.shift();
  if (!trials.tender || leader === undefined) {
    trials.tender = undefined;
    return undefined;
  }
  const { region, span } = trials.tender;
  const turns: Trial['turns'] = [
    { region, task: 'force', span },
    { region: leader, task: 'respond' },
  ];
  return { region, isLed: true, turns, bids: 1, reviews: 0, dispatches: 0 };
}

/**
 * Notes the spare capacity that a region's response has left. False if that covers nothing, or the region has left the
 * same before. Another's cover is no repeat, since a unit of the same size may cost less there.
 */
export function noteCover(
  { trials: { tender } }: Ledger,
  region: number,
  roomMw: number[],
  toleranceMw: number,
): boolean {
  if (!tender) return true;
  const isSame = (otherMw: number[]) => roomMw.every((mw, t) => Math.abs(mw - otherMw[t]) < toleranceMw);
  const isNew =
    !isSame(tender.roomMw) && !tender.covers.some((cover) => cover.region === region && isSame(cover.roomMw));
  if (isNew) tender.covers.push({ region, roomMw });
  tender.roomMw = roomMw;
  return isNew;
}
