import { TUNING } from '../admm/tuning.ts';
import { longestDelayMs } from '../protocol/delays.ts';
import type { Ports } from '../protocol/ports.ts';
import { isAlone, owesAnswer, shouldSolve } from '../protocol/readiness.ts';
import type { Tick } from './tick.ts';

/** Times are the coordinator's own: a region's clock is not trusted, and need not agree. */
export function noteWhoSpoke({ ledger, board, terms, nowMs }: Tick): void {
  // Noting every invocation would have the ledger written at every tick.
  const resolutionMs = Math.min(terms.limits.reviveAfterMs, terms.limits.silentAfterMs) / 4;
  ledger.heard = ledger.heard.map((heard, r) =>
    board[r].sequence > heard.sequence && nowMs - heard.atMs > resolutionMs
      ? { sequence: board[r].sequence, atMs: nowMs }
      : heard,
  );
}

/** Since when the region has owed its next invocation, and when that was last sent; undefined if it owes none. */
function debtOf({ ledger, board, nowMs }: Tick, region: number): { sinceMs: number; sentMs: number } | undefined {
  const owed = ledger.owed[region];
  const heard = ledger.heard[region];
  const { sequence, parked } = board[region];
  if (owed && owed.sequence > sequence) return owed;
  const atMs = heard.sequence === sequence ? heard.atMs : nowMs;
  return parked ? undefined : { sinceMs: atMs, sentMs: atMs };
}

/** The time up to which a region can be blamed for waiting. The runtime is asked only if someone seems late. */
export async function blameUntilMs(tick: Tick, ports: Ports): Promise<number> {
  const { reviveAfterMs, silentAfterMs } = tick.terms.limits;
  const isLate = (region: number) => {
    const debt = debtOf(tick, region);
    return debt && (tick.nowMs - debt.sentMs > reviveAfterMs || tick.nowMs - debt.sinceMs > silentAfterMs);
  };
  const late = tick.regions.filter(isLate);
  if (!ports.servedUntilMs || late.length === 0) return tick.nowMs;
  const servedMs = Math.min(await ports.servedUntilMs(), tick.nowMs);
  // An invocation that may still be in the queue needs its whole time once it is out, so its wait begins again.
  for (const region of late.filter((r) => servedMs < (debtOf(tick, r)?.sinceMs ?? servedMs))) {
    tick.ledger.owed[region] = { sequence: tick.board[region].sequence + 1, sinceMs: tick.nowMs, sentMs: tick.nowMs };
  }
  return servedMs;
}

export function silentRegions(tick: Tick, untilMs: number): number[] {
  const { terms } = tick;
  return tick.regions.filter(
    (r) => untilMs - (debtOf(tick, r)?.sinceMs ?? untilMs) - longestDelayMs(terms, r) > terms.limits.silentAfterMs,
  );
}

/** Tells whether the orders leave a region something to do. */
async function workTest(tick: Tick): Promise<(region: number) => boolean> {
  const { ledger, terms, board, epoch } = tick;
  const { orders } = ledger;
  const view = orders.epochId > 0 && { terms, system: await tick.system(), orders, epoch, board };
  return (r) => isAlone(terms) || owesAnswer(orders, board[r]) || (view && shouldSolve(view, r, board[r]));
}

/**
 * In sync mode the coordinator decides only once every region has done all that it was asked, so that no decision
 * depends on who was quicker. Once time runs short it no longer waits.
 */
export async function awaitsBarrier(tick: Tick): Promise<boolean> {
  const { terms, ledger, epoch, regions } = tick;
  if (terms.settings.mode !== 'sync' || isAlone(terms) || epoch.id !== ledger.orders.epochId) return false;
  const hasWork = await workTest(tick);
  return tick.timeUsed <= TUNING.due.relax && regions.some((r) => !tick.isIdle(r) || hasWork(r));
}

/** Wakes each parked region that has work, and sends an invocation again if it seems lost, ever less often. */
export async function dueInvocations(tick: Tick, untilMs: number): Promise<{ region: number; sequence: number }[]> {
  const { ledger, terms, board, nowMs } = tick;
  const hasWork = await workTest(tick);
  return tick.regions.flatMap((region) => {
    const debt = debtOf(tick, region);
    const patienceMs =
      longestDelayMs(terms, region) + Math.max(terms.limits.reviveAfterMs, debt ? (debt.sentMs - debt.sinceMs) / 4 : 0);
    if (!(debt ? untilMs - debt.sentMs > patienceMs : hasWork(region))) return [];
    const sequence = board[region].sequence + 1;
    ledger.owed[region] = { sequence, sinceMs: debt?.sinceMs ?? nowMs, sentMs: nowMs };
    return [{ region, sequence }];
  });
}
