import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { untilDone } from '../backoff.ts';
import { CLIENT_CONFIG, environment } from './environment.ts';
import { EVENT_SOURCE, type EventType } from './event-types.ts';
import { logger, measure } from './telemetry.ts';

const client = new EventBridgeClient(CLIENT_CONFIG);

/** An event that cannot be sent sounds an alarm, and fails neither the plan nor the request that it tells of. */
export async function raise(type: EventType, detail: { grid: string; runId: string; [more: string]: unknown }) {
  const entry = {
    EventBusName: environment('EVENT_BUS'),
    Source: EVENT_SOURCE,
    DetailType: type,
    Detail: JSON.stringify({ formatVersion: 1, ...detail }),
  };
  const { runId } = detail;
  try {
    // EventBridge answers 200 even where it took no entry.
    await untilDone('raise an event', 4, async () => {
      return !(await client.send(new PutEventsCommand({ Entries: [entry] }))).FailedEntryCount;
    });
  } catch (error) {
    logger.error('event not raised', { runId, type, error });
    measure({ runId }, { EventsLost: 1 });
  }
}
