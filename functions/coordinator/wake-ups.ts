import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { seatOf } from '../../shared/pool/seats.ts';
import type { Message, Queue } from '../../shared/protocol/ports.ts';
import { CLIENT_CONFIG, environment } from '../aws/environment.ts';
import { ports } from '../aws/ports.ts';
import { logger } from '../aws/telemetry.ts';
import { envelopeOf } from '../aws/work-queue.ts';
import { PARTIES } from './pool.ts';

const client = new SNSClient(CLIENT_CONFIG);

/** A party's topic is all that reaches into its account, and carries nothing but ids. */
async function wake(party: string, message: Message | { ended: string }): Promise<void> {
  const TopicArn = environment('TOPIC_ARN_PREFIX') + seatOf(party);
  await client.send(new PublishCommand({ TopicArn, Message: envelopeOf(message) }));
}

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
