import { TUNING } from '../admm/tuning.ts';
import { dot, times } from '../admm/vectors.ts';
import { type Appraisal, appraise, keepIfBest } from './appraisal.ts';
import type { ConstraintBuilder } from './constraint-builder.ts';
import { drawEpoch, pricedConstraints } from './draw.ts';
import { bestCost, type Ledger } from './ledger.ts';
import { orderRepair } from './repair.ts';
import { endRound } from './rounds.ts';
import { newLimits, requestScreening } from './screening.ts';
import { takeSnapshot } from './snapshot.ts';
import type { Readings, Tick } from './tick.ts';

type Settling = NonNullable<Ledger['round']['settling']>;

/**
 * The last phase. With all the others held, one region at a time takes up what is left, at the true penalties.
 * Then every region audits its own lines, so that the schedule's cost and validity are known before it is kept.
 */
export async function superviseSettling(tick: Tick): Promise<void> {
  const { ledger, board, regions } = tick;
  const { orders, round } = ledger;
  if (!regions.every((r) => tick.isIdle(r) && tick.hasAnswered(r))) return;
  if (orders.turn && board[orders.turn.region].turnId !== orders.turn.id) return;
  const [builder, readings] = await Promise.all([tick.builder(), tick.readings()]);
  if (!readings) return;
  const giveTurn = (region: number, closing = false) => {
    orders.turn = { region, id: orders.version, task: closing ? 'close' : 'settle' };
    if (round.settling) round.settling.audits = 0;
  };

  if (!round.settling) {
    await drawEpoch(tick, readings, { constraints: (await takeSnapshot(tick, readings)).constraints, frozen: true });
    round.settling = { tried: [], closed: [], loss: Number.MAX_VALUE, audits: 0 };
  }
  const { settling } = round;
  const undecided = regions.find((r) => readings.reports[r].undecidedMw > 0);
  if (undecided !== undefined) return giveTurn(undecided);
  if (settling.audits > 0) await addAuditedConstraints(tick, builder, readings, settling);
  const appraisal = appraise(tick, readings.reports);
  tick.recordResidual(appraisal.worstMw);

  const next = nextTurn(tick, builder, readings, appraisal, settling);
  if (next) return giveTurn(next.region, next.closing);
  if (settling.audits < auditsNeeded(tick, builder, readings)) {
    settling.audits++;
    return requestScreening(tick, readings, { audit: true });
  }
  await keepIfBest(tick, readings, appraisal);
  if (!ledger.boundRequest || tick.timeUsed > TUNING.due.settle) await leaveSettling(tick, readings, appraisal);
}

async function addAuditedConstraints(
  tick: Tick,
  builder: ConstraintBuilder,
  readings: Readings,
  settling: Settling,
): Promise<void> {
  const known = pricedConstraints(tick.epoch);
  const limits = newLimits(tick, builder, readings, known, true);
  if (limits.length === 0) return;
  await drawEpoch(tick, readings, {
    constraints: [...known, ...limits.map((limit) => builder.limitConstraint(limit, readings.screenings))],
    frozen: true,
  });
  if (limits.some(({ excessMw }) => excessMw > 1e-7)) Object.assign(settling, { tried: [], loss: Number.MAX_VALUE });
}

/** Each step of the exchange about one region's losses on another's lines takes a screening request: see `cross-contingencies.ts`. */
function auditsNeeded({ ledger }: Tick, { system }: ConstraintBuilder, { screenings }: Readings): number {
  if (!system.hasLimits) return 0;
  if (!system.openings.some(({ hasContingencies }) => hasContingencies)) return 1;
  if (!screenings.some(({ exposed }) => exposed.length > 0)) return 2;
  return ledger.wanted.length > 0 ? 4 : 3;
}

function nextTurn(
  tick: Tick,
  builder: ConstraintBuilder,
  readings: Readings,
  appraisal: Appraisal,
  settling: Settling,
) {
  // Those who have had a turn get another once the mismatch has halved.
  if (appraisal.loss < settling.loss / 2)
    Object.assign(settling, { tried: settling.tried.slice(-1), loss: appraisal.loss });
  const untried = tick.regions.filter((r) => !settling.tried.includes(r));
  const quick = untried.filter((r) => !tick.lags(r));
  // A hurried run cannot go back to dispatch, so it asks every region while much is at stake.
  const isDire = tick.ledger.hurried && appraisal.loss > TUNING.estimateError * Math.abs(appraisal.cost);
  const patient = (isDire || settling.tried.length < TUNING.mostIdleTurns) && tick.timeUsed < TUNING.due.settle;
  const candidates = quick.length > 0 && settling.tried.length < 3 ? quick : untried;
  const region = patient ? fittest(tick, builder, readings, appraisal.avoidableMw, candidates) : undefined;
  if (region !== undefined) {
    settling.tried.push(region);
    settling.closed = [];
    return { region, closing: false };
  }
  if (appraisal.balanced) return undefined;
  const imbalanceMw = appraisal.avoidableMw.map((mw, i) =>
    tick.epoch.constraints[i].subject.kind === 'balance' ? mw : 0,
  );
  const closer = fittest(
    tick,
    builder,
    readings,
    imbalanceMw,
    tick.regions.filter((r) => !settling.closed.includes(r)),
  );
  if (closer === undefined) return undefined;
  settling.closed.push(closer);
  // What a closing turn sheds or spills no longer shows in the constraints, but was as avoidable.
  settling.forced = {
    loss: Math.max(appraisal.loss, settling.forced?.loss ?? 0),
    steps: [...(settling.forced?.steps ?? []), ...troubledSteps(tick, appraisal)],
  };
  Object.assign(settling, { tried: tick.regions, loss: 0 });
  return { region: closer, closing: true };
}

const troubledSteps = ({ epoch }: Tick, { avoidableMw }: Appraisal): number[] =>
  epoch.constraints.flatMap(({ step }, i) => (avoidableMw[i] > 0 ? [step] : []));

/** The region whose weights say that it moves the violated constraints most readily. */
function fittest(
  { epoch }: Tick,
  builder: ConstraintBuilder,
  { screenings }: Readings,
  violatedMw: Float64Array,
  candidates: number[],
): number | undefined {
  const scores = candidates.map(() => 0);
  epoch.constraints.forEach((constraint, i) => {
    for (const [k, region] of violatedMw[i] > 0 ? candidates.entries() : []) {
      const own = builder.ownFactors(constraint, epoch.shapes[constraint.shape].factors, region, screenings[region]);
      const weight = own ? Math.max(dot(own, times(screenings[region].weights[constraint.step], own)), 0) : 0;
      scores[k] += violatedMw[i] * constraint.priceCap * Math.sqrt(weight / constraint.nominalWeight);
    }
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? candidates[scores.indexOf(best)] : undefined;
}

/** If much was left unsettled, goes back to dispatch, then to deciding. Otherwise the round is over. */
async function leaveSettling(tick: Tick, readings: Readings, appraisal: Appraisal): Promise<void> {
  const { ledger, terms } = tick;
  const { round } = ledger;
  const { cost, valid } = appraisal;
  const forced = round.settling?.forced;
  const loss = Math.max(appraisal.loss, forced?.loss ?? 0);
  round.settling = undefined;
  ledger.orders.turn = undefined;

  const promising = cost - loss < (bestCost(ledger) ?? Infinity) && (!valid || loss > 1e-7 * Math.abs(cost));
  const enough = tick.gap <= terms.settings.gap && loss < 1e-5 * Math.abs(cost);
  const isSpent = ledger.hurried || round.last === 'recalled' || round.retries >= TUNING.mostRetries;
  if (!promising || enough || isSpent) return endRound(tick, readings);
  const steps = new Set([...troubledSteps(tick, appraisal), ...(forced?.steps ?? [])]);
  if (round.retries++ > 0)
    orderRepair(
      tick,
      readings.reports,
      terms.seams.balancePenalty.map((_, t) => steps.has(t)),
    );
  tick.enter('dispatch');
  await drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch) });
}
