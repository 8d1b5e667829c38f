import { MINUTE_MS } from '../operations/time.ts';

/** So many of a party's requests may each interrupt the run under way, and one more is earned in each such time. */
const AT_ONCE = 4;
const EARNED_IN_MS = 15 * MINUTE_MS;

/** Any further request waits for the run under way to end, and for this long after the party's last run began. */
export const SPACING_MS = MINUTE_MS;

/** What a party has used of its allowance of re-plans. */
export interface Allowance {
  /** When it will be whole again. */
  wholeMs: number;
  lastRunMs: number;
}

/** Whether a party's request starts a run at once, and what that leaves. Otherwise `lastRunMs` is when one may start. */
export function spend(used: Allowance | undefined, nowMs: number): { atOnce: boolean; left: Allowance } {
  const wholeMs = Math.max(used?.wholeMs ?? nowMs, nowMs);
  if (!used || wholeMs - nowMs <= (AT_ONCE - 1) * EARNED_IN_MS) {
    return { atOnce: true, left: { wholeMs: wholeMs + EARNED_IN_MS, lastRunMs: nowMs } };
  }
  return { atOnce: false, left: { wholeMs, lastRunMs: Math.max(nowMs, Math.min(used.lastRunMs, nowMs) + SPACING_MS) } };
}
