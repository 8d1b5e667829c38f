import { TUNING } from '../../admm/tuning.ts';
import { dot, times } from '../../admm/vectors.ts';
import { type Appraisal, appraise, keepIfBest } from '../appraisal.ts';
import type { ConstraintBuilder } from '../constraint-builder.ts';
import { pricedConstraints } from '../constraint-builder.ts';
import { drawEpoch } from '../draw.ts';
import { bestCost } from '../ledger.ts';
import { endPass } from '../pass.ts';
import { newLimits, requestScreening } from '../screening.ts';
import { RETRY_REPAIRS } from '../searches/list.ts';
import { callFirstDue } from '../searches/search.ts';
import { takeSnapshot } from '../snapshot.ts';
import type { Recovery, Stage } from '../stage.ts';
import type { Readings, Tick } from '../tick.ts';

/**
 * Primal recovery. With all the others held, one region at a time takes up the mismatch that ADMM has left, at the true
 * penalties. Then every region screens all its lines, so that the schedule's cost and validity are known before it is kept.
 */
export async function superviseRecovery(tick: Tick, stage: Extract<Stage, { name: 'recover' }>): Promise<void> {
  const { ledger, board, regions } = tick;
  const { orders } = ledger;
  if (!regions.every((r) => tick.isIdle(r) && tick.hasAnswered(r))) return;
  if (orders.turn && board[orders.turn.region].turnId !== orders.turn.id) return;
  const [builder, readings] = await Promise.all([tick.builder(), tick.readings()]);
  if (!readings) return;
  if (!stage.turns) {
    // Only now do all regions stand still. Prices that have been tested stay as they are.
    const constraints = stage.priced ? pricedConstraints(tick.epoch) : (await takeSnapshot(tick, readings)).constraints;
    await drawEpoch(tick, readings, { constraints, frozen: true });
    stage.turns = { tried: [], closed: [], avoidableCost: Number.MAX_VALUE, audits: 0 };
  }
  const { turns } = stage;
  const giveTurn = (region: number, closing = false) => {
    orders.turn = {
      region,
      id: orders.version,
      task: closing ? 'close' : 'take up',
      isPriced: stage.priced === 'exact',
    };
    turns.audits = 0;
  };
  const undecided = regions.find((r) => readings.reports[r].undecidedMw > 0);
  if (undecided !== undefined) return giveTurn(undecided);
  const overloadMw = turns.audits > 0 ? await addAuditedConstraints(tick, builder, readings, turns) : 0;
  // Prices that knew nothing of an overloaded line have yet to be found.
  if (overloadMw > TUNING.auditMarginMw) stage.priced = undefined;
  const appraisal = appraise(tick, readings.reports);
  tick.recordResidual(appraisal.worstMw);

  const next = nextTurn(tick, builder, readings, appraisal, turns) ?? lossTurn(tick, appraisal, turns);
  if (next) return giveTurn(next.region, next.closing);
  if (turns.audits < auditsNeeded(tick, builder, readings)) {
    turns.audits++;
    return requestScreening(tick, readings, { audit: true });
  }
  await keepIfBest(tick, readings, appraisal, stage.priced);
  if (!ledger.boundRequest || tick.timeUsed > TUNING.due.recover) await leaveRecovery(tick, readings, appraisal, turns);
}

/** Returns the worst overload among the new limits. */
async function addAuditedConstraints(
  tick: Tick,
  builder: ConstraintBuilder,
  readings: Readings,
  turns: Recovery,
): Promise<number> {
  const known = pricedConstraints(tick.epoch);
  const limits = newLimits(tick, builder, readings, known, true);
  if (limits.length === 0) return 0;
  await drawEpoch(tick, readings, {
    constraints: [...known, ...limits.map((limit) => builder.limitConstraint(limit, readings.screenings))],
    frozen: true,
  });
  const worstMw = limits.reduce((most, { excessMw }) => Math.max(most, excessMw), 0);
  if (worstMw > 1e-7) Object.assign(turns, { tried: [], avoidableCost: Number.MAX_VALUE });
  return worstMw;
}

/** Each step of the exchange about one region's contingencies on another's lines takes a screening request: see `cross-contingencies.ts`. */
function auditsNeeded({ ledger }: Tick, { system }: ConstraintBuilder, { screenings }: Readings): number {
  if (!system.hasLimits) return 0;
  if (!system.openings.some(({ hasContingencies }) => hasContingencies)) return 1;
  if (!screenings.some(({ exposed }) => exposed.length > 0)) return 2;
  return ledger.wanted.length > 0 ? 4 : 3;
}

function nextTurn(tick: Tick, builder: ConstraintBuilder, readings: Readings, appraisal: Appraisal, turns: Recovery) {
  // Those who have had a turn get another once the mismatch has halved.
  if (appraisal.avoidableCost < turns.avoidableCost / 2)
    Object.assign(turns, { tried: turns.tried.slice(-1), avoidableCost: appraisal.avoidableCost });
  const untried = tick.regions.filter((r) => !turns.tried.includes(r));
  const quick = untried.filter((r) => !tick.lags(r));
  // A hurried run cannot go back to dispatch, so it asks every region while much is at stake.
  const isDire = tick.ledger.hurried && appraisal.avoidableCost > TUNING.estimateError * Math.abs(appraisal.cost);
  const patient = (isDire || turns.tried.length < TUNING.mostIdleTurns) && tick.timeUsed < TUNING.due.recover;
  const candidates = quick.length > 0 && turns.tried.length < 3 ? quick : untried;
  const region = patient ? fittest(tick, builder, readings, appraisal.avoidableMw, candidates) : undefined;
  if (region !== undefined) {
    turns.tried.push(region);
    turns.closed = [];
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
    tick.regions.filter((r) => !turns.closed.includes(r)),
  );
  if (closer === undefined) return undefined;
  turns.closed.push(closer);
  // What a closing turn sheds or spills no longer shows in the constraints, but was as avoidable.
  turns.forced = {
    cost: Math.max(appraisal.avoidableCost, turns.forced?.cost ?? 0),
    steps: [...(turns.forced?.steps ?? []), ...troubledSteps(tick, appraisal)],
  };
  Object.assign(turns, { tried: tick.regions, avoidableCost: 0 });
  return { region: closer, closing: true };
}

/** Each turn moves the flows a little, and so the others' losses by a small share of that. They follow, the furthest first. */
function lossTurn({ regions }: Tick, { strayMw }: Appraisal, turns: Recovery) {
  const region = strayMw.indexOf(Math.max(...strayMw));
  const { lossTurns = 0 } = turns;
  if (strayMw[region] === 0 || lossTurns >= TUNING.mostLossTurns * regions.length) return undefined;
  Object.assign(turns, { lossTurns: lossTurns + 1, tried: [region], closed: [], avoidableCost: Number.MAX_VALUE });
  return { region, closing: false };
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

/** If much was left that a better dispatch could avoid, goes back to dispatch. Otherwise the pass is over. */
async function leaveRecovery(
  tick: Tick,
  readings: Readings,
  appraisal: Appraisal,
  { forced }: Recovery,
): Promise<void> {
  const { ledger, terms } = tick;
  const { pass } = ledger;
  const { cost, valid } = appraisal;
  const avoidable = Math.max(appraisal.avoidableCost, forced?.cost ?? 0);
  ledger.orders.turn = undefined;

  const promising = cost - avoidable < (bestCost(ledger) ?? Infinity) && (!valid || avoidable > 1e-7 * Math.abs(cost));
  const enough = tick.gap <= terms.settings.gap && avoidable < 1e-5 * Math.abs(cost);
  const mostRetries = pass.opening === 'sweeps' ? TUNING.mostSweptRetries : TUNING.mostRetries;
  const isSpent = ledger.hurried || ledger.orders.pricesBest || pass.retries >= mostRetries;
  if (!promising || enough || isSpent) return endPass(tick, readings);
  const steps = new Set([...troubledSteps(tick, appraisal), ...(forced?.steps ?? [])]);
  const troubled = terms.seams.balancePenalty.map((_, t) => steps.has(t));
  pass.retries++;
  const isRepaired = await callFirstDue(tick, RETRY_REPAIRS, { readings, troubled });
  tick.advance({ kind: 'mismatch left', spiked: isRepaired ? troubled : undefined });
  await drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch) });
}
