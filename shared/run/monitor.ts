import type { Progress } from '../grid/solution.ts';
import { superviseCentral } from './central-phases.ts';
import { allRegions, progressOf } from './control.ts';
import { MOST_LINKS } from './iterate.ts';
import { supervise } from './phases.ts';
import type { Ports } from './ports.ts';
import { hasWork } from './readiness.ts';
import { type Ledger, RELAXED } from './records.ts';
import { redraw } from './redraw.ts';
import { RunStore } from './run-store.ts';
import { superviseSettling } from './settling.ts';
import { Watch } from './watch.ts';

/** How long an interrupted run has to reach a valid schedule. */
const INTERRUPT_GRACE_MS = 2500;

/**
 * One tick of the monitor: judge convergence on a snapshot, move the phases on, and wake or revive the chains.
 * Its ledger is stored before the orders and the messages that follow from it, so a tick may die at any point.
 */
export async function monitor(runId: string, ports: Ports): Promise<{ done: boolean; progress: Progress }> {
  const run = new RunStore(runId, ports);
  const [control, stored] = await run.find([['control'], ['ledger']]);
  if (control?.stopped && !stored) {
    const { phase, residualMw, cost, lowerBound } = control;
    return { done: true, progress: { phase, residualMw, cost, lowerBound, seconds: 0, regions: [] } };
  }
  if (!control || !stored) throw new Error(`Run ${runId} has not been prepared.`);
  const terms = await run.terms();
  const board = await run.each('publication', allRegions(terms));
  if (control.stopped) return { done: true, progress: progressOf(terms, control, board, ports.now()) };

  const before = JSON.stringify(stored);
  const ledger: Ledger = JSON.parse(before);
  const plan = await run.cached('plan', undefined, ({ epoch }) => epoch >= ledger.control.epoch);
  const watch = new Watch(run, terms, ledger, plan, board, ports.now());
  if (ports.interrupted?.() && !ledger.budget.interrupted) hurry(watch);
  const servedMs = await servedUntilMs(watch, ports);
  await decide(watch, servedMs);
  const messages = ledger.control.stopped ? [] : dueMessages(watch, servedMs);

  if (JSON.stringify(ledger) !== before) {
    ledger.control.version++;
    const overtaken = !(await run.put(['ledger'], ledger.control.version, ledger));
    if (overtaken) return { done: false, progress: progressOf(terms, control, board, ports.now()) };
  }
  const orders = ({ version, ...rest }: typeof control) => JSON.stringify(rest);
  if (orders(ledger.control) !== orders(control)) await run.put(['control'], ledger.control.version, ledger.control);
  if (messages.length > 0) {
    await ports.queue.send(
      messages.map((link) => ({ message: { runId, ...link }, delayMs: terms.regions[link.region].delayMs })),
    );
  }
  return { done: ledger.control.stopped, progress: progressOf(terms, ledger.control, board, ports.now()) };
}

function hurry({ ledger, nowMs }: Watch): void {
  const untilMs = Math.min(ledger.budget.untilMs, nowMs + (ledger.best?.valid ? 0 : INTERRUPT_GRACE_MS));
  // The budget is placed so that the time for relaxing and committing is already gone.
  ledger.budget = { fromMs: nowMs - 3 * INTERRUPT_GRACE_MS, untilMs, interrupted: true };
  ledger.cutShort = true;
}

async function decide(watch: Watch, servedMs: number): Promise<void> {
  const { ledger, board, terms } = watch;
  ledger.failure = board.find(({ failure }) => failure)?.failure;
  const spent = watch.timeUsed >= 1 || board.some(({ sequence }) => sequence >= MOST_LINKS);
  if (ledger.failure || spent) {
    ledger.cutShort ||= spent;
    ledger.control.stopped = true;
    return;
  }
  const silenced = await giveUpOnSilent(watch, servedMs);
  if (ledger.control.stopped) return;
  if (silenced || watch.plan.epoch !== ledger.control.epoch) {
    await redraw(watch, await watch.reports(), { entries: watch.entries() });
  } else if (terms.settings.mode === 'central') await superviseCentral(watch);
  else if (ledger.control.phase === 'settle') await superviseSettling(watch);
  else await supervise(watch);
}

/** Since when the region has owed its next link, and when that was last sent; undefined if it owes none. */
function debtOf({ ledger, board }: Watch, region: number): { sinceMs: number; sentMs: number } | undefined {
  const [owed, { sequence, parked, atMs }] = [ledger.owed[region], board[region]];
  if (owed && owed.sequence > sequence) return owed;
  return parked ? undefined : { sinceMs: atMs, sentMs: atMs };
}

/** The time up to which a region's silence counts: waiting in the queue is none. Asked only if a region is overdue. */
async function servedUntilMs(watch: Watch, ports: Ports): Promise<number> {
  const { nowMs, terms } = watch;
  const isOverdue = (region: number) => nowMs - (debtOf(watch, region)?.sinceMs ?? nowMs) > terms.limits.reviveAfterMs;
  return ports.servedUntilMs && watch.active.some(isOverdue) ? ports.servedUntilMs() : nowMs;
}

async function giveUpOnSilent(watch: Watch, servedMs: number): Promise<boolean> {
  const { ledger, terms, nowMs } = watch;
  const waitedMs = (region: number) =>
    servedMs - (debtOf(watch, region)?.sinceMs ?? nowMs) - terms.regions[region].delayMs;
  const silent = watch.active.filter((region) => waitedMs(region) > terms.limits.silentAfterMs);
  if (silent.length === 0) return false;
  const reports = await watch.reports();
  const { control } = ledger;
  const lost = silent.find((region) => reports[region].undecidedMw > 0 && !reports[region].valid);
  if (lost !== undefined && !ledger.best) {
    const name = JSON.stringify(terms.regions[lost].name);
    ledger.failure = { message: `Region ${name} fell silent before it had a valid schedule.`, infeasible: false };
  }
  control.silent.push(...silent);
  control.stopped = lost !== undefined || ledger.best?.valid === true || watch.active.length === 0;
  // The others must be free to make up for what it no longer does.
  Object.assign(control, { turn: undefined, orders: control.orders.map(() => RELAXED) });
  Object.assign(ledger, { settling: undefined, rounds: 0 });
  watch.enter('relax');
  return true;
}

/** Wakes each parked region that has work, and sends a link again if its chain seems broken, ever less often. */
function dueMessages(watch: Watch, servedMs: number): { region: number; sequence: number }[] {
  const { ledger, terms, board, plan, nowMs } = watch;
  return watch.active.flatMap((region) => {
    const debt = debtOf(watch, region);
    const patienceMs =
      terms.regions[region].delayMs + Math.max(terms.limits.reviveAfterMs, debt ? (debt.sentMs - debt.sinceMs) / 4 : 0);
    const due = debt
      ? servedMs - debt.sentMs > patienceMs
      : hasWork(terms, ledger.control, plan, region, board[region], board);
    if (!due) return [];
    const sequence = board[region].sequence + 1;
    ledger.owed[region] = { sequence, sinceMs: debt?.sinceMs ?? nowMs, sentMs: nowMs };
    return [{ region, sequence }];
  });
}
