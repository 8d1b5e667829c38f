import type { StopCause, Summary } from '../grid/solution.ts';
import { statusOf } from '../protocol/agreed.ts';
import { ALONE_KEY, SETTLEMENT_KEY } from '../results/sections.ts';
import { KEPT_WARNING } from '../results/stop-cause.ts';

/** The result file within a plan: its keys are those that begin with a capital. */
export const resultIn = (plan: object): [string, unknown][] =>
  Object.entries(plan).filter(([key]) => /^[A-Z]/.test(key));

/** Each run has its own course, and is settled anew. */
const OWN_KEYS = ['Trace', SETTLEMENT_KEY, ALONE_KEY];

/** An earlier plan's result as that of a run which had the same problem, and found nothing cheaper. */
export function keptResult<Result extends { Summary: Pick<Summary, 'warnings'> }>(
  earlier: Result,
  { runId, held }: { runId: string; held: readonly string[] },
  ending: { stoppedBy: StopCause; seconds: number },
): Result {
  const isCutShort = statusOf(ending.stoppedBy) !== 'converged';
  const warnings = earlier.Summary.warnings.filter((warning) => warning !== KEPT_WARNING);
  const Summary = {
    ...earlier.Summary,
    ...ending,
    runId,
    status: held.length > 0 ? 'degraded' : statusOf(ending.stoppedBy),
    warnings: isCutShort ? [...warnings, KEPT_WARNING] : warnings,
  };
  return { ...(Object.fromEntries(resultIn(earlier).filter(([key]) => !OWN_KEYS.includes(key))) as Result), Summary };
}
