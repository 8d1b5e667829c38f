import { setTimeout as sleep } from 'node:timers/promises';
import {
  ChangeMessageVisibilityCommand,
  SendMessageBatchCommand,
  type SendMessageBatchRequestEntry,
  SQSClient,
} from '@aws-sdk/client-sqs';
import type { Queue } from '../../shared/protocol/ports.ts';
import { batches, untilDone } from '../backoff.ts';
import type { Work } from '../work.ts';
import { CLIENT_CONFIG } from './environment.ts';

const FORMAT_VERSION = 1;
const MESSAGES_PER_BATCH = 10;
const MAX_DELAY_SECONDS = 900;
const RETRY_SECONDS = 2;

type Envelope = Work & { formatVersion: number; dueMs: number };

export function envelopeOf(work: Work, delayMs = 0): string {
  return JSON.stringify({ formatVersion: FORMAT_VERSION, ...work, dueMs: Date.now() + delayMs } satisfies Envelope);
}

/**
 * The regions' messages, on a standard queue: a FIFO queue cannot delay one message, and would drop a revival as a
 * repeat. SQS delays by whole seconds, so the receiver waits out the rest: rounding up would stretch 0.2 s fivefold.
 */
export class WorkQueue implements Queue {
  constructor(
    private readonly url: string,
    private readonly client = new SQSClient({ ...CLIENT_CONFIG, useQueueUrlAsEndpoint: false }),
  ) {}

  async send(messages: readonly Work[], delayMs = 0): Promise<void> {
    const entries = messages.map((message, index) => {
      const DelaySeconds = Math.min(MAX_DELAY_SECONDS, Math.floor(delayMs / 1000));
      return { Id: String(index), MessageBody: envelopeOf(message, delayMs), DelaySeconds };
    });
    await Promise.all(batches(entries, MESSAGES_PER_BATCH).map((batch) => this.sendBatch(batch)));
  }

  /** Reads a delivered message, and resolves when it is due. */
  async receive(body: string): Promise<Work> {
    const { formatVersion, dueMs, ...message }: Envelope = JSON.parse(body);
    if (formatVersion !== FORMAT_VERSION) throw new Error(`A message has the unknown format ${formatVersion}`);
    const earlyMs = Math.min(1000, dueMs - Date.now());
    if (earlyMs > 0) await sleep(earlyMs);
    return message;
  }

  /** Brings a failed message back soon, where it would otherwise outlive its run by the whole visibility timeout. */
  async retrySoon(receiptHandle: string): Promise<void> {
    await this.client.send(
      new ChangeMessageVisibilityCommand({
        QueueUrl: this.url,
        ReceiptHandle: receiptHandle,
        VisibilityTimeout: RETRY_SECONDS,
      }),
    );
  }

  private async sendBatch(entries: SendMessageBatchRequestEntry[]): Promise<void> {
    let waiting = entries;
    await untilDone('send a batch of messages', 6, async () => {
      const { Failed = [] } = await this.client.send(
        new SendMessageBatchCommand({ QueueUrl: this.url, Entries: waiting }),
      );
      const refused = Failed.find((failure) => failure.SenderFault);
      if (refused) throw new Error(`SQS refused a message: ${refused.Code}`);
      waiting = waiting.filter(({ Id }) => Failed.some((failure) => failure.Id === Id));
      return waiting.length === 0;
    });
  }
}
