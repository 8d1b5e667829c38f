import { TUNING } from '../../admm/tuning.ts';
import { pricedConstraints } from '../constraint-builder.ts';
import { drawEpoch } from '../draw.ts';
import { latestAnswers, storeAnswers } from '../pricing/answers.ts';
import { bundleStep } from '../pricing/bundle.ts';
import { arePricesExact } from '../pricing/exactness.ts';
import { joinedPrices, lotsOf } from '../pricing/lots.ts';
import { isSteered, type Stage } from '../stage.ts';
import type { Tick } from '../tick.ts';
import { endOfEpoch } from './iterating.ts';

type Pricing = Extract<Stage, { name: 'price' }>;

/** Dispatch goes on until its prices pass their test. Where ADMM alone does not get there soon, a bundle method steers them. */
export async function supervisePricing(tick: Tick, stage: Pricing): Promise<void> {
  const snapshot = await endOfEpoch(tick, TUNING.due.dispatch, TUNING.briskEpochSweeps);
  if (!snapshot) return noteAnswers(tick, stage);
  const { epoch } = tick;
  const { system, constraints } = snapshot;
  const lots = lotsOf(epoch, tick.terms.seams);
  const answers = await latestAnswers(tick, lots, snapshot);
  const hasNewLimits = constraints.length > epoch.constraints.length;
  const haveAllAnswered = answers.every(({ groups }) => groups.every(({ length }) => length > 0));
  const passes = lots.map((lot, at) => haveAllAnswered && arePricesExact(lot, system, answers[at]));
  const isExact = passes.every(Boolean);
  if (isExact && !hasNewLimits) return tick.advance({ kind: 'priced', quality: 'exact' });
  if (stage.epochs >= mostEpochs(tick) || tick.timeUsed > TUNING.due.dispatch) {
    tick.advance({ kind: 'priced', quality: 'rough' });
    const centres = answers.map(({ climb }, at) => climb?.centre ?? lots[at].prices);
    return drawEpoch(tick, snapshot, {
      constraints: pricedConstraints(epoch, joinedPrices(lots, centres)),
      frozen: true,
    });
  }

  stage.notedSolves = tick.solves;
  // A line that only the bundle method's trial prices overload is not worth the answers that a new constraint would void.
  if (isExact || !isSteered(stage) || !haveAllAnswered) {
    const unsettled = answers.map((own) => ({ ...own, havePassed: false }));
    await storeAnswers(tick, unsettled);
    return drawEpoch(tick, snapshot, { constraints });
  }
  const weights = new Float64Array(epoch.constraints.length);
  for (const { first, count, gram } of epoch.blocks)
    for (let i = 0; i < count; i++) weights[first + i] = gram[i * count + i];
  const byLot = lots.map((lot, at) => {
    if (passes[at] || answers[at].havePassed) {
      answers[at] = { ...answers[at], climb: undefined, havePassed: true };
      return lot.prices;
    }
    const own = Float64Array.from(lot.indices, (i) => weights[i]);
    const step = bundleStep(lot, own, system, answers[at]);
    answers[at] = step.answers;
    return step.prices;
  });
  await storeAnswers(tick, answers);
  const prices = joinedPrices(lots, byLot);
  await drawEpoch(tick, snapshot, { constraints: pricedConstraints(epoch, prices), restart: () => false });
}

function mostEpochs(tick: Tick): number {
  if (tick.hasTooManyPrices) return TUNING.roughPricingEpochs;
  return tick.size.hasManyRegions ? TUNING.mostPricingEpochsAmongMany : TUNING.mostPricingEpochs;
}

/** Once in each sweep. */
async function noteAnswers(tick: Tick, stage: Pricing): Promise<void> {
  if (tick.solves < stage.notedSolves + tick.regions.length) return;
  const readings = await tick.readings();
  if (!readings) return;
  stage.notedSolves = tick.solves;
  await storeAnswers(tick, await latestAnswers(tick, lotsOf(tick.epoch, tick.terms.seams), readings));
}
