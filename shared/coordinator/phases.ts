import { TUNING } from '../admm/tuning.ts';
import { sum } from '../admm/vectors.ts';
import { isPending } from '../protocol/readiness.ts';
import { gapOf } from '../results/gap.ts';
import { requestBound } from './bound.ts';
import type { PricedConstraint } from './constraint-builder.ts';
import { drawEpoch } from './draw.ts';
import { isPricingSlowly, needsFinerPrices } from './pricing.ts';
import { coolAfterRepair, repairShortage, repairSpikes } from './repair.ts';
import { endRound, searchGapOf } from './rounds.ts';
import { requestScreening } from './screening.ts';
import { type Snapshot, takeSnapshot } from './snapshot.ts';
import type { Tick } from './tick.ts';
import { reviewTrial, suitsTrials } from './trials.ts';
import { orderNextWave } from './waves.ts';

/** Runs the three iterating phases. Regions never wait for it: they go on in the old epoch until a new one lands. */
export async function superviseIterating(tick: Tick): Promise<void> {
  const { ledger, regions, board } = tick;
  const { orders, round } = ledger;
  const overdue = tick.timeUsed > TUNING.due[orders.phase];
  const sweeps = await sweepsOf(tick);
  // The screening request goes out a sweep early, so that its answers come with the epoch's last iterations.
  const isOver =
    ledger.screeningAsked && hasSwept(tick, sweeps) && regions.every((r) => tick.hasAnswered(r) || tick.lags(r));
  const readings =
    overdue || isOver || (!ledger.screeningAsked && hasSwept(tick, sweeps - 1)) ? await tick.readings() : undefined;
  if (!readings) {
    if (regions.every((r) => tick.isIdle(r) && board[r].sweep === orders.sweep)) orders.sweep++;
    return;
  }
  if (!overdue && !isOver) {
    orders.sweep++;
    return requestScreening(tick, readings);
  }

  const snapshot = await takeSnapshot(tick, readings);
  tick.recordResidual(snapshot.residualMw);
  ledger.levels = snapshot.levels;
  ledger.hurried ||= overdue;
  if (orders.phase === 'relax') return superviseRelaxing(tick, snapshot, overdue);
  if (round.troubled) return coolAfterRepair(tick, snapshot, round.troubled);
  if (round.last === 'recalled') return superviseDispatch(tick, snapshot, overdue);
  if (isBeaten(tick, snapshot)) return (await reviewTrial(tick, snapshot)) ? undefined : endRound(tick, snapshot);
  if (!overdue && ((await repairShortage(tick, snapshot)) || (await repairSpikes(tick, snapshot)))) return;
  if (orders.phase === 'dispatch') return superviseDispatch(tick, snapshot, overdue);

  // The next wave should see prices that have taken in the last.
  const recovered = isRelaxed(tick, snapshot, TUNING.steadySlack) || ledger.phaseEpochs >= TUNING.mostWaveEpochs;
  if (recovered || overdue) return commitNextWave(tick, snapshot);
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
}

async function sweepsOf(tick: Tick): Promise<number> {
  if (isPricingSlowly(tick)) return TUNING.slowPricingSweeps;
  const isSmall = tick.terms.settings.coupling === 'shared' && suitsTrials(await tick.system());
  const isBrisk = tick.hasty || (isSmall && !tick.ledger.round.last);
  return isBrisk ? TUNING.briskEpochSweeps : TUNING.epochSweeps;
}

/** Whether the regions have iterated so many times each in this epoch, on average, and carried out their commands. */
function hasSwept(tick: Tick, sweeps: number): boolean {
  const { ledger, board, epoch, regions, terms } = tick;
  const { orders, epochStart, screeningAsked } = ledger;
  if (terms.settings.mode === 'sync' && board.some(({ sweep }) => sweep < orders.sweep)) return false;
  if (sum(regions.map((r) => board[r].iterations - epochStart[r])) < sweeps * regions.length) return false;
  if (regions.some((r) => isPending(orders.commands[r], board[r]))) return false;
  // Between waves a region with nothing new to do is not waited for. One that lags need only have spoken since the draw.
  const asksAll = screeningAsked && (orders.phase !== 'commit' || epoch.restart);
  const hasSpoken = (r: number) => board[r].iterations > epochStart[r];
  return regions.every((r) => {
    if (board[r].epochId === epoch.id) return true;
    return tick.lags(r) ? !asksAll || (hasSpoken(r) && !epoch.restart) : !asksAll && board[r].iterations > 0;
  });
}

/** The paper's two tests, with their thresholds widened by `slack`. */
function isRelaxed({ terms, hasty }: Tick, snapshot: Snapshot, slack: number): boolean {
  const { alpha = (hasty ? TUNING.warmSlack : 1) * TUNING.relaxAlpha * snapshot.system.meanLoadMw, beta = 2 * alpha } =
    terms.settings;
  return snapshot.residualMw < slack * alpha && snapshot.changeMw < slack * beta && !snapshot.climbing;
}

const isClosing = (tick: Tick, snapshot: Snapshot): boolean =>
  tick.ledger.phaseEpochs < TUNING.mostClosingEpochs && isRelaxed(tick, snapshot, TUNING.nearSlack);

/** The round has steadied at a cost no better than the best schedule's, and fixing more commitments only adds to it. */
function isBeaten(tick: Tick, snapshot: Snapshot): boolean {
  const { best, round } = tick.ledger;
  if (!best?.valid || round.retries > 0 || !isRelaxed(tick, { ...snapshot, climbing: false }, TUNING.steadySlack))
    return false;
  return snapshot.costEstimate > best.cost + TUNING.estimateError * Math.abs(best.cost);
}

async function superviseRelaxing(tick: Tick, snapshot: Snapshot, overdue: boolean): Promise<void> {
  const { ledger } = tick;
  const first = ledger.round.number === 0;
  // A re-plan's first bound is rough, and may be all that calls for further rounds.
  const proves = first || (tick.terms.warm && ledger.round.number === 1);
  if (
    isRelaxed(tick, snapshot, first ? 1 : TUNING.steadySlack) ||
    overdue ||
    ledger.phaseEpochs >= TUNING.mostRelaxEpochs
  ) {
    ledger.relaxedLevels = snapshot.levels;
    await commitNextWave(tick, snapshot);
    if (proves) await requestBound(tick, tick.timeUsed < TUNING.thoroughBoundDue);
    return;
  }
  await drawEpoch(tick, snapshot, { constraints: snapshot.constraints, closing: isClosing(tick, snapshot) });
  // Only prices near the optimum of the whole relaxation give a bound worth computing.
  if (first && isRelaxed(tick, { ...snapshot, climbing: false }, TUNING.nearSlack)) await requestBound(tick, false);
}

async function commitNextWave(tick: Tick, snapshot: Snapshot): Promise<void> {
  const more = orderNextWave(tick, snapshot.reports, tick.timeUsed > TUNING.due.commit);
  tick.enter(more ? 'commit' : 'dispatch');
  if (more || !tick.epoch.wired) return drawEpoch(tick, snapshot, { constraints: snapshot.constraints });
  const constraints = (await tick.builder()).sharedConstraints(snapshot.screenings, (step) =>
    meanTiePrice(snapshot.constraints, step),
  );
  await drawEpoch(tick, snapshot, { constraints, restart: () => true });
  await requestBound(tick, false);
}

function meanTiePrice(constraints: readonly PricedConstraint[], t: number): number {
  const flows = constraints.filter(
    ({ constraint: { subject, step } }) => step === t && subject.kind === 'tie' && subject.quantity === 'flow',
  );
  return sum(flows.map(({ price }) => price / flows.length));
}

async function superviseDispatch(tick: Tick, snapshot: Snapshot, overdue: boolean): Promise<void> {
  const { terms } = tick;
  const { round, phaseEpochs, lowerBound } = tick.ledger;
  const { constraints, residualMw, changeMw, climbing, system } = snapshot;
  const slack = tick.hasty && round.retries === 0 ? TUNING.warmSlack : 4 ** -round.retries;
  const alphaMw = slack * TUNING.dispatchAlpha * system.meanLoadMw;
  const converged = residualMw < alphaMw && changeMw < 3 * alphaMw && !climbing;
  const expectedGap = gapOf(snapshot.costEstimate, lowerBound) ?? Infinity;
  if (!round.last && isRelaxed(tick, snapshot, 1) && expectedGap < searchGapOf(terms.settings, terms.warm))
    round.last = 'expected';
  const isDone = (converged || phaseEpochs >= TUNING.mostDispatchEpochs) && !needsFinerPrices(tick, snapshot);
  if (isDone || overdue) return tick.enter('settle');
  await drawEpoch(tick, snapshot, { constraints, closing: isClosing(tick, snapshot) });
  if (!round.last && round.number === 0 && (phaseEpochs % 2 === 1 || terms.settings.coupling === 'tie-line'))
    await requestBound(tick, false);
}
