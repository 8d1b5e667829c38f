import type { SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import type { Message } from '../../shared/protocol/ports.ts';
import { iterate } from '../../shared/region/iterate.ts';
import { ports } from '../aws/ports.ts';
import { logger, measure } from '../aws/telemetry.ts';
import { answerProbe } from '../runs/queue-probe.ts';

/** One iteration of one region. */
export async function handler({ Records }: SQSEvent): Promise<SQSBatchResponse> {
  const batchItemFailures = [];
  for (const record of Records) {
    if (!(await handled(record))) batchItemFailures.push({ itemIdentifier: record.messageId });
  }
  return { batchItemFailures };
}

async function handled({ body, receiptHandle }: SQSRecord): Promise<boolean> {
  let message: Message | undefined;
  try {
    const received = await ports.queue.receive(body);
    if ('probeMs' in received) {
      await answerProbe(received);
      return true;
    }
    message = received;
    const { outcome, phase, computeMs } = await iterate(message, ports);
    logger.info('iteration', { ...message, outcome, phase, computeMs });
    if (outcome === 'solved') measure(message, { Iterations: 1, ComputeMs: computeMs });
    return true;
  } catch (error) {
    logger.error('iteration failed', { ...message, error });
    measure(message ?? {}, { IterationsFailed: 1 });
    await ports.queue.retrySoon(receiptHandle);
    return false;
  }
}
