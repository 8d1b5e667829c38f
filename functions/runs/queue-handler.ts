import type { SQSBatchResponse, SQSEvent } from 'aws-lambda';
import type { Message } from '../../shared/protocol/ports.ts';
import type { IterationOutcome } from '../../shared/region/iterate.ts';
import { ports } from '../aws/ports.ts';
import { logger, measure } from '../aws/telemetry.ts';
import type { Work } from '../aws/work-queue.ts';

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

export function recordIteration(message: Message, { outcome, phase, computeMs }: IterationOutcome): void {
  logger.info('iteration', { ...message, outcome, phase, computeMs });
  if (outcome === 'solved') measure(message, { Iterations: 1, ComputeMs: computeMs });
}
