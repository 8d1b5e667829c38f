import { SendMessageBatchCommand, SQSClient } from '@aws-sdk/client-sqs';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, expect, test } from 'vitest';
import { WorkQueue } from '../../functions/aws/work-queue.ts';
import { OFFLINE } from './offline.ts';

const client = new SQSClient(OFFLINE);
const sqs = mockClient(client);
const queue = new WorkQueue(`${OFFLINE.endpoint}/queue`, client);
const link = (region) => ({ runId: 'run', region, sequence: 4 });
const batches = () => sqs.commandCalls(SendMessageBatchCommand).map(({ args }) => args[0].input.Entries);
const regionsSent = () => batches().map((entries) => entries.map(({ MessageBody }) => JSON.parse(MessageBody).region));

beforeEach(() => {
  sqs.reset().on(SendMessageBatchCommand).resolves({});
});

test('sends in batches of ten, and nothing for no messages', async () => {
  await queue.send([]);
  await queue.send(Array.from({ length: 23 }, (_, region) => link(region)));
  expect(batches().map((entries) => entries.length)).toEqual([10, 10, 3]);
});

test('sends again just the part of a batch that failed', async () => {
  sqs
    .on(SendMessageBatchCommand)
    .resolvesOnce({ Failed: [{ Id: '1', Code: 'RequestThrottled', SenderFault: false }] })
    .resolves({});
  await queue.send([link(5), link(6), link(7)]);
  expect(regionsSent()).toEqual([[5, 6, 7], [6]]);
});

test('a message that is at fault, or that never gets through, is an error', async () => {
  sqs
    .on(SendMessageBatchCommand)
    .resolves({ Failed: [{ Id: '0', Code: 'InvalidMessageContents', SenderFault: true }] });
  await expect(queue.send([link(0)])).rejects.toThrow('InvalidMessageContents');
  expect(batches()).toHaveLength(1);
  sqs.on(SendMessageBatchCommand).resolves({ Failed: [{ Id: '0', Code: 'InternalError', SenderFault: false }] });
  await expect(queue.send([link(0)])).rejects.toThrow('Could not send');
});

test('SQS delays by the whole seconds, and the receiver by the rest', async () => {
  const dueMs = Date.now() + 200;
  for (const delayMs of [200, 2700, 3_600_000]) await queue.send([link(0)], delayMs);
  const entries = batches().flat();
  expect(entries.map(({ DelaySeconds }) => DelaySeconds)).toEqual([0, 2, 900]);
  expect(await queue.receive(entries[0].MessageBody)).toEqual(link(0));
  expect(Date.now()).toBeGreaterThanOrEqual(dueMs - 2);
});

test('a message of another format is refused', async () => {
  await expect(queue.receive('{"formatVersion":2}')).rejects.toThrow('unknown format 2');
});
