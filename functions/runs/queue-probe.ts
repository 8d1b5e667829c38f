import { ports } from '#platform/ports.ts';
import type { Key } from '../../shared/protocol/ports.ts';
import type { Probe } from '../work.ts';

const LEAST_PAUSE_MS = 1000;

const keyOf = (runId: string): Key => ({ runId, shelf: 'public', name: 'served' });

/**
 * Tells a region that is silent from one whose message is waiting for a throttled function. The queue's depth cannot:
 * a message that Lambda holds back is in flight, like one whose function died. So a probe is sent the same way, and all
 * that was sent before an answered probe has had its turn. Returns a way to ask for that time.
 */
export function queueProber(runId: string): () => Promise<number> {
  let last = { askedMs: -Infinity, servedMs: -Infinity };
  let sentMs = -Infinity;
  return async () => {
    const nowMs = Date.now();
    if (nowMs - last.askedMs < LEAST_PAUSE_MS / 5) return last.servedMs;
    const [served] = await ports.store.get([keyOf(runId)]);
    last = { askedMs: nowMs, servedMs: typeof served === 'number' ? served : -Infinity };
    // An unanswered probe is repeated less often: it may be lost, but more likely the queue is long.
    if (nowMs - sentMs >= (last.servedMs >= sentMs ? 1 : 3) * LEAST_PAUSE_MS) {
      sentMs = nowMs;
      await ports.queue.send([{ runId, probeMs: nowMs }]);
    }
    return last.servedMs;
  };
}

export async function answerProbe({ runId, probeMs }: Probe): Promise<void> {
  await ports.store.put(keyOf(runId), probeMs, probeMs);
}
