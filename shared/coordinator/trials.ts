import { costEstimate, limitName, needsCapacity } from '../admm/rows.ts';
import { TUNING } from '../admm/tuning.ts';
import { dot, sumOf } from '../admm/vectors.ts';
import { isPending } from '../protocol/readiness.ts';
import { drawEpoch, pricedRows } from './draw.ts';
import type { Trial } from './ledger.ts';
import type { PricedRow } from './row-builder.ts';
import type { Readings, Tick } from './tick.ts';
import { inRandomOrder } from './waves.ts';

/** Whether another trial is worth its time: see `region/trial.ts`. */
export function hasTrials({ ledger: { trials }, regions }: Tick): boolean {
  return (
    trials.spent.length < regions.length && trials.idle < TUNING.mostIdleTrials && trials.count < TUNING.mostTrials
  );
}

/** Has every region go back to the best schedule, and lines up the turns of one trial. */
export async function startTrial(tick: Tick, readings: Readings): Promise<void> {
  const { ledger, regions } = tick;
  const { orders, trials, round } = ledger;
  const isFresh = round.trial?.turns !== undefined;
  ledger.round = { number: round.number + 1, repaired: [], retries: 0, trial: newTrial(tick, readings) };
  trials.count++;
  trials.idle++;
  orders.commands = regions.map(() => ({ kind: 'recall', id: orders.version }));
  orders.softness = TUNING.trialSoftness;
  orders.turn = undefined;
  tick.enter('settle');
  if (!isFresh) await drawEpoch(tick, readings, { rows: await atBestPrices(tick), restart: () => true });
}

function newTrial(tick: Tick, { reports }: Readings): Trial {
  const order = inRandomOrder(tick);
  const regret = (r: number) => reports[r].trial?.nextRegret ?? 0;
  const [region] = order.filter((r) => !tick.ledger.trials.spent.includes(r)).sort((a, b) => regret(a) - regret(b));
  const responders = [region, ...order.filter((r) => r !== region).slice(0, TUNING.trialResponders)];
  const responses = [...TUNING.trialBids, undefined].flatMap((bid) =>
    responders.map((r) => ({ region: r, task: 'respond' as const, bid })),
  );
  return { region, responders: responders.length, turns: [{ region, task: 'force' }, ...responses] };
}

/** Gives the trial's turns one by one, then sends it to dispatch. False if it has failed already. */
export async function superviseTrial(tick: Tick): Promise<boolean> {
  const { ledger, board, regions, epoch } = tick;
  const { orders, round, trials, best } = ledger;
  const { trial } = round;
  if (!trial?.turns || !best) return false;
  if (regions.some((r) => !tick.isIdle(r) || isPending(orders.commands[r], board[r]))) return true;
  if (orders.turn && board[orders.turn.region].turnId !== orders.turn.id) return true;
  const reports = await tick.reports();
  const span = reports[trial.region].trial?.forced;
  if (orders.turn && !span) {
    trials.spent.push(trial.region);
    return false;
  }
  const totalMw = tick.totalMw();
  // Each responds once. The bid for capacity then rises for as long as a step lacks some.
  const hasResponded = trial.turns.length <= TUNING.trialBids.length * trial.responders;
  const next = hasResponded && !lacksCapacity(tick, totalMw) ? undefined : trial.turns.shift();
  orders.turn = next && { ...next, id: orders.version, span };
  if (next) return true;
  // At the best schedule's prices this is no more than what the new commitments will cost, up to the turns' own error.
  const estimate = costEstimate(reports, epoch.rows, epoch.prices, totalMw);
  if (estimate > best.cost + TUNING.trialSlack * Math.abs(best.cost)) return false;
  const readings = await tick.readings();
  if (!readings) return true;
  trial.turns = undefined;
  tick.enter('dispatch');
  await drawEpoch(tick, readings, { rows: pricedRows(epoch) });
  return true;
}

function lacksCapacity({ epoch, board, terms }: Tick, totalMw: Float64Array): boolean {
  const roomMw = sumOf([new Float64Array(terms.seams.steps), ...board.flatMap(({ spareMw }) => spareMw ?? [])]);
  epoch.rows.forEach(({ subject, step, lowerMw }, i) => {
    if (needsCapacity(terms.seams, subject)) roomMw[step] += totalMw[i] - lowerMw;
  });
  return roomMw.some((mw) => mw < -1e-3);
}

/** The epoch's rows, at the prices of the best schedule. */
export async function atBestPrices({ run, epoch }: Tick): Promise<PricedRow[]> {
  const { prices, watched } = (await run.get('best')).agreement;
  const byName = new Map(watched.map((row) => [limitName(row), row.price]));
  return pricedRows(epoch).map((priced) => {
    const [{ subject, step }, { factors }] = [priced.row, priced.shape];
    const price =
      subject.kind === 'flow'
        ? (byName.get(limitName({ subject, step })) ?? 0)
        : dot(factors, prices.system, step * factors.length) / dot(factors, factors);
    return { ...priced, price };
  });
}
