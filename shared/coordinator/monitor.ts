import { TUNING } from '../admm/tuning.ts';
import type { Progress } from '../grid/solution.ts';
import { supervisePaper } from '../paper/monitor.ts';
import type { Orders } from '../protocol/orders.ts';
import type { Ports } from '../protocol/ports.ts';
import { blankPublication, isAlone, MOST_INVOCATIONS } from '../protocol/readiness.ts';
import { MissingItem } from '../protocol/run-store.ts';
import { gapOf } from '../results/gap.ts';
import { ascend } from './ascent.ts';
import { collectBound } from './bound.ts';
import { pricedConstraints } from './constraint-builder.ts';
import { drawEpoch } from './draw.ts';
import { bestCost, coordinatorStore, type Ledger } from './ledger.ts';
import { awaitsBarrier, blameUntilMs, dueInvocations, noteWhoSpoke, silentRegions } from './liveness.ts';
import { decisionOf, progressOf } from './outcome.ts';
import { superviseAlone } from './stages/alone.ts';
import { superviseCommit } from './stages/commit.ts';
import { superviseDispatch } from './stages/dispatch.ts';
import { superviseOpening } from './stages/open.ts';
import { supervisePricing } from './stages/price.ts';
import { superviseRecovery } from './stages/recover.ts';
import { superviseRelaxation } from './stages/relax.ts';
import { superviseSweeps } from './stages/sweep.ts';
import { superviseTrial } from './stages/trial.ts';
import { Tick } from './tick.ts';

/** Most ticks change nothing, so a ledger is copied from its text, and compared by it. It holds no infinite figure. */
const texts = new WeakMap<Ledger, string>();
const textOf = (ledger: Ledger) => JSON.stringify({ ...ledger, convergence: ledger.convergence.length });

/**
 * One tick of the monitor: judge convergence on a snapshot, move the stages on, and wake or revive the regions.
 * Its ledger is stored before the orders and the messages that follow from it, so a tick may die at any point.
 */
export async function monitor(runId: string, ports: Ports): Promise<{ done: boolean; progress: Progress }> {
  const run = coordinatorStore(runId, ports);
  const [orders, stored] = await run.find([['orders'], ['ledger']]);
  if (orders?.stopped && !stored) {
    return {
      done: true,
      progress: { phase: 'relax', residualMw: 0, cost: null, lowerBound: null, seconds: 0, regions: [] },
    };
  }
  if (!orders || !stored) throw new Error(`Run ${runId} has not been opened.`);
  const terms = await run.terms();
  const regions = terms.seams.parties.map((_, region) => region);
  const board = (await run.each('publication', regions)).map((found) => found ?? blankPublication(regions.length));
  if (orders.stopped) return { done: true, progress: progressOf(terms, stored, board, ports.now()) };

  const before = texts.get(stored) ?? textOf(stored);
  texts.set(stored, before);
  const ledger: Ledger = { ...JSON.parse(before), convergence: [...stored.convergence] };
  const tick = new Tick(run, terms, ledger, board, ports.now());
  if (ledger.orders.epochId > 0) {
    tick.epoch = await run.cached('epoch', undefined, ({ id }) => id >= ledger.orders.epochId);
    tick.size = (await tick.system()).size;
  }
  noteWhoSpoke(tick);
  const untilMs = await blameUntilMs(tick, ports);
  if (!ledger.orders.stopped) await decide(tick, ports, untilMs).catch((error) => giveUpOn(tick, error));
  ledger.orders.gap = gapOf(bestCost(ledger), ledger.lowerBound);
  const invocations = ledger.orders.stopped ? [] : await dueInvocations(tick, untilMs);

  if (textOf(ledger) !== before) {
    const overtaken = !(await run.put(['ledger'], ++ledger.orders.version, ledger));
    if (overtaken) return { done: false, progress: progressOf(terms, stored, board, ports.now()) };
  }
  if (ledger.orders.stopped) await run.put(['decision'], 0, await decisionOf(run, ledger));
  const content = ({ version, ...rest }: Orders) => JSON.stringify(rest);
  if (ledger.orders.version !== orders.version && content(ledger.orders) !== content(orders))
    await run.put(['orders'], ledger.orders.version, ledger.orders);
  if (invocations.length > 0) {
    await ports.queue.send(invocations.map((invocation) => ({ runId, ...invocation })));
  }
  return { done: ledger.orders.stopped, progress: progressOf(terms, ledger, board, ports.now()) };
}

async function decide(tick: Tick, ports: Ports, untilMs: number): Promise<void> {
  const { ledger, board, terms, regions } = tick;
  const { orders } = ledger;
  if (ports.interrupted?.() && !orders.interrupted) hurry(tick);
  if (isAlone(terms) && ledger.stage.name === 'open') tick.advance({ kind: 'has one region' });
  // Its last word may come with the deadline, and must be heard first.
  if (ledger.stage.name === 'alone') await superviseAlone(tick, ledger.stage);
  const infeasible = regions.filter((r) => board[r].infeasible);
  const silent = [...new Set([...silentRegions(tick, untilMs), ...(ports.absent?.() ?? [])])];
  if (infeasible.length > 0) return tick.stop('no-gain', { infeasible });
  if (orders.stopped) return;
  // Nobody else can screen its lines, so the run can only fall back on the last schedule that it approved.
  if (silent.length > 0) return tick.stop('silent-region', { silent });
  const waits = await awaitsBarrier(tick);
  const answered = waits ? undefined : await collectBound(tick);
  if (answered && ledger.ascent) await ascend(tick, answered);
  if (tick.timeUsed >= 1 || board.some(({ sequence }) => sequence >= MOST_INVOCATIONS)) return tick.stop(tick.cutOffBy);
  if (waits) return;
  return tick.epoch.id === orders.epochId ? supervise(tick) : redrawOrphan(tick);
}

async function supervise(tick: Tick): Promise<void> {
  const { stage } = tick.ledger;
  switch (stage.name) {
    case 'open':
      return superviseOpening(tick);
    case 'sweep':
      return superviseSweeps(tick);
    case 'relax':
      return superviseRelaxation(tick, stage);
    case 'commit':
      return superviseCommit(tick, stage);
    case 'convex':
    case 'non-convex':
      return supervisePaper(tick, stage);
    case 'dispatch':
      return superviseDispatch(tick, stage);
    case 'price':
      return supervisePricing(tick, stage);
    case 'recover':
      return superviseRecovery(tick, stage);
    case 'trial':
      return superviseTrial(tick, stage);
  }
}

/** A region that claims an item which it never wrote is as good as silent. */
function giveUpOn(tick: Tick, error: unknown): void {
  if (!(error instanceof MissingItem) || error.region === undefined) throw error;
  tick.stop('silent-region', { silent: [error.region] });
}

/** A tick that died left an epoch that no orders name. The regions wait until one is whole again. */
async function redrawOrphan(tick: Tick): Promise<void> {
  const readings = await tick.readings();
  if (readings) await drawEpoch(tick, readings, { constraints: pricedConstraints(tick.epoch), frozen: true });
}

function hurry({ ledger, nowMs, terms }: Tick): void {
  const graceMs = TUNING.interruptGraceMs;
  const untilMs = Math.min(ledger.budget.untilMs, nowMs + (ledger.best?.valid && !isAlone(terms) ? 0 : graceMs));
  // The budget is placed so that the time for relaxing and committing is already gone.
  ledger.budget = { fromMs: nowMs - 3 * graceMs, untilMs };
  ledger.orders.interrupted = true;
  ledger.hurried = true;
}
