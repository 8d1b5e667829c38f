import type { SQSBatchResponse, SQSEvent } from 'aws-lambda';
import type { Message } from '../../shared/protocol/ports.ts';
import type { Work } from '../work.ts';
import { ports } from './ports.ts';
import { logger, measure } from './telemetry.ts';

/** The function behind the queue. A message that fails comes back soon, and then goes to the dead letters. */
export function queueHandler(perform: (work: Work) => Promise<void>) {
  return async ({ Records }: SQSEvent): Promise<SQSBatchResponse> => {
    const batchItemFailures = [];
    for (const { body, receiptHandle, messageId } of Records) {
      let work: Work | undefined;
      try {
        work = await ports.queue.receive(body);
        await perform(work);
      } catch (error) {
        const { runId, region } = (work ?? {}) as Partial<Message>;
        logger.error('iteration failed', { runId, region, error });
        measure(runId ? { runId } : {}, { IterationsFailed: 1 });
        await ports.queue.retrySoon(receiptHandle);
        batchItemFailures.push({ itemIdentifier: messageId });
      }
    }
    return { batchItemFailures };
  };
}
