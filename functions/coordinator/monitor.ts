import { ports } from '#platform/ports.ts';
import { monitor as tickOnce } from '../../shared/coordinator/monitor.ts';
import type { Ports } from '../../shared/protocol/ports.ts';
import { RunStore } from '../../shared/protocol/run-store.ts';
import { iterateOnce } from '../runs/iteration.ts';
import type { Step } from '../runs/step.ts';
import { watch } from '../runs/watch.ts';
import type { Work } from '../work.ts';
import { planToBeat } from './keeping.ts';
import { offendersIn, store } from './pool.ts';
import { wakeUps } from './wake-ups.ts';

/** One iteration of an absent party's stand-in. */
export async function iterateStandIn(work: Work): Promise<void> {
  if ('sequence' in work) await iterateOnce(work, { ...ports, store });
}

export async function monitor(step: Step): Promise<Step> {
  const { runId, workId = runId, held = [] } = step;
  const { seams } = await new RunStore(workId, { store, cache: ports.cache }, 'monitor').terms();
  const own = { store, queue: wakeUps(seams.parties, held), absent: () => offendersIn(workId) };
  // A tick that met a bad item may have failed for want of it. The next goes on without that party.
  const tick = (watched: Ports) =>
    tickOnce(workId, { ...watched, ...own }).catch((error) => {
      if (offendersIn(workId).length === 0) throw error;
      return tickOnce(workId, { ...watched, ...own });
    });
  // Nobody in a pool can round a schedule off alone, as the holder of a whole case can.
  return watch(step, tick, async () => (await planToBeat(workId)) !== undefined);
}
