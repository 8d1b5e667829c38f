import { TUNING } from '../admm/tuning.ts';
import type { System } from '../protocol/terms.ts';
import type { Snapshot } from './snapshot.ts';
import type { Tick } from './tick.ts';

/*
 * The last dispatch runs on until its prices are the duals of its commitments. A step that is a fraction of a megawatt
 * off can be priced on the wrong side of a gap between two units' costs, so the worst step is tested, not the mean.
 */

const isPricing = ({ ledger: { pass, stage }, hasty }: Tick): boolean =>
  stage.name === 'price' || (pass.last !== undefined && stage.name === 'dispatch' && pass.retries === 0 && !hasty);

/** A pass that only prices, on a grid whose units are few, or lumpy enough to have needed a search. */
const isFine = (tick: Tick): boolean => !tick.size.hasManyRegions && tick.ledger.pass.last === 'recalled';

/**
 * How far outside their limits the constraints may stay. Where the load falls exactly on a break, a whole range of prices is
 * right, and this draws them to the smallest. Recovery pays to take it back, so it is for no pass that is to be kept.
 */
export const pricingSlackMw = (tick: Tick, system: System): number =>
  isPricing(tick) && isFine(tick) ? 2 * TUNING.finePricingAlpha * system.meanLoadMw : 0;

/** Prices that ramps tie across steps swing for as long as the weights chase them, which longer epochs end. */
export const isPricingSlowly = (tick: Tick): boolean => isPricing(tick) && epochsOf(tick) >= TUNING.quickPricingEpochs;

export function needsFinerPrices(tick: Tick, { residualMw, worstMw, drift, system }: Snapshot): boolean {
  const phaseEpochs = epochsOf(tick);
  const { pricingAlpha, finePricingAlpha, pricingDrift, quickPricingEpochs, mostPricingEpochs } = TUNING;
  const smooth = tick.size.hasManyRegions;
  if (!isPricing(tick) || phaseEpochs >= (smooth ? quickPricingEpochs : mostPricingEpochs)) return false;
  // By now a weight has had time to fall as far as it must, so a price that had further to go would be moving.
  const isAtRest = phaseEpochs >= 1.5 * quickPricingEpochs && drift < 0.1 * pricingDrift;
  const alpha = isFine(tick) && !isAtRest ? finePricingAlpha : pricingAlpha;
  return (smooth ? residualMw : worstMw) >= alpha * system.meanLoadMw || drift >= pricingDrift;
}

const epochsOf = ({ ledger: { stage } }: Tick): number => ('epochs' in stage ? stage.epochs : 0);
