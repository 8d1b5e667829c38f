import type { Emulators } from './emulators.ts';
import { despiteThrottling, type LambdaFunction } from './lambda.ts';
import type { Json } from './template.ts';

interface Source {
  /** The properties of an event source mapping. */
  mapping: Json;
  queueUrl: string;
  target: LambdaFunction;
}

/** One of Lambda's pollers: it receives a batch, invokes the function, and deletes what did not fail. */
export async function poll(emulators: Emulators, { mapping, queueUrl, target }: Source, signal: AbortSignal) {
  const reportsFailures = mapping.FunctionResponseTypes?.includes('ReportBatchItemFailures');
  const sqs = (operation: string, input: object) => emulators.call('sqs', operation, { QueueUrl: queueUrl, ...input });
  try {
    while (!signal.aborted) {
      const { Messages } = await sqs('ReceiveMessage', { MaxNumberOfMessages: mapping.BatchSize, WaitTimeSeconds: 20 });
      if (!Messages) continue;
      const Records = Messages.map(({ MessageId, ReceiptHandle, Body }: Json) => ({
        messageId: MessageId,
        receiptHandle: ReceiptHandle,
        body: Body,
        eventSource: 'aws:sqs',
        eventSourceARN: mapping.EventSourceArn,
      }));
      const failed: string[] = await despiteThrottling(() => target.invoke({ Records })).then(
        (result) => (reportsFailures ? (result?.batchItemFailures ?? []).map((f: Json) => f.itemIdentifier) : []),
        () => Messages.map((message: Json) => message.MessageId),
      );
      for (const { MessageId, ReceiptHandle } of Messages) {
        if (!failed.includes(MessageId)) await sqs('DeleteMessage', { ReceiptHandle });
      }
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
