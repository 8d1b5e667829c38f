import { SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { CLIENT_CONFIG, environment } from './environment.ts';
import { logger } from './telemetry.ts';

const client = new SNSClient(CLIENT_CONFIG);

/** It comes before an outage's re-plan, within the 29 seconds of a request. */
const TIMEOUT_MS = 3000;

/**
 * Subscribes the party's queue to its topic at the coordinator, and says whether that held. A topic that is deleted
 * and made again has lost the stack's own subscription, and CloudFormation does not notice. Where that subscription
 * still stands, this changes nothing, provided that it asks for the same attributes.
 */
export async function renewSubscription(): Promise<boolean> {
  const command = new SubscribeCommand({
    TopicArn: environment('TOPIC_ARN'),
    Protocol: 'sqs',
    Endpoint: environment('QUEUE_ARN'),
    Attributes: { RawMessageDelivery: 'true' },
  });
  try {
    await client.send(command, { abortSignal: AbortSignal.timeout(TIMEOUT_MS) });
    return true;
  } catch (error) {
    logger.warn('not subscribed', { error });
    return false;
  }
}
