import { ports } from '#platform/ports.ts';
import { logger } from '#platform/telemetry.ts';
import { wake } from '#platform/topics.ts';
import type { Queue } from '../../shared/protocol/ports.ts';
import { PARTIES } from './pool.ts';

/** The monitor's messages go to each party, or for one that is held, to its stand-in on the coordinator's own queue. */
export function wakeUps(parties: readonly string[], held: readonly number[]): Queue {
  return {
    async send(messages) {
      await Promise.all(
        messages.map((message) => {
          const { region } = message;
          if (held.includes(region)) return ports.queue.send([message]);
          // A party that the construct no longer has is simply absent.
          return PARTIES.includes(parties[region]) ? wake(parties[region], message) : undefined;
        }),
      );
    },
  };
}

/** A party that misses this asks for the outcome when its plan is next read, or the next run opens. */
export async function tellEnded(runId: string): Promise<void> {
  const told = PARTIES.map((party) => wake(party, { ended: runId }));
  await Promise.all(told).catch((error) => logger.warn('end not told', { runId, error }));
}
