import { ports, untilNews } from '#platform/ports.ts';
import { logger } from '#platform/telemetry.ts';
import type { monitor } from '../../shared/coordinator/monitor.ts';
import type { Ports } from '../../shared/protocol/ports.ts';
import { isSettlingRequested } from './settle-request.ts';
import type { Step } from './step.ts';
import { WATCH_SECONDS } from './timing.ts';

const PAUSE_MS = { least: 50, most: 400, perTickMs: 4 };
const SETTLE_POLL_MS = 1000;
const CENT = 0.01;

/**
 * Watches a run for a while at a fine tick, since the state machine waits in whole seconds and charges by the step.
 * A run that is asked to end goes on until it has a schedule, unless it `canEndWithout` one.
 */
export async function watch(
  step: Step,
  tick: (ports: Ports) => ReturnType<typeof monitor>,
  canEndWithout = async () => true,
): Promise<Step> {
  const { runId, workId = runId, offer } = step;
  const untilMs = Date.now() + WATCH_SECONDS * 1000;
  let settling = false;
  let hasSchedule = false;
  let polledMs = -Infinity;
  const watched = { ...ports, interrupted: () => settling };
  for (;;) {
    const tickMs = Date.now();
    if (!settling && tickMs - polledMs >= SETTLE_POLL_MS) {
      settling = (await isSettlingRequested(workId, ports.store)) && (hasSchedule || (await canEndWithout()));
      polledMs = tickMs;
    }
    const { done, progress } = await tick(watched);
    const { cost } = progress;
    hasSchedule = cost !== null;
    if (!done && cost !== null && isWorthOffering(cost, offer))
      return { runId, workId, offer: { cost }, next: 'offer' };
    if (done || Date.now() >= untilMs) {
      logger.info('watched', { runId, done, phase: progress.phase, residualMw: progress.residualMw });
      return { ...step, next: done ? 'finish' : 'monitor' };
    }
    // Many regions make a tick slow and dear, so it is then taken less often.
    await untilNews(Math.max(PAUSE_MS.least, Math.min(PAUSE_MS.most, PAUSE_MS.perTickMs * (Date.now() - tickMs))));
  }
}

function isWorthOffering(cost: number, offer: Step['offer']): boolean {
  if (!offer || Date.now() < (offer.notBeforeMs ?? 0)) return false;
  return offer.cost === undefined || cost < offer.cost - CENT;
}
