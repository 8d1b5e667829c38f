import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { seatOf } from '../../shared/pool/seats.ts';
import type { Work } from '../work.ts';
import { CLIENT_CONFIG, environment } from './environment.ts';
import { envelopeOf } from './work-queue.ts';

const client = new SNSClient(CLIENT_CONFIG);

/** A party's topic is all that reaches into its account, and carries nothing but ids. */
export async function wake(party: string, message: Work): Promise<void> {
  const TopicArn = environment('TOPIC_ARN_PREFIX') + seatOf(party);
  await client.send(new PublishCommand({ TopicArn, Message: envelopeOf(message) }));
}
