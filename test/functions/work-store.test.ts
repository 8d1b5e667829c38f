import { randomBytes } from 'node:crypto';
import {
  BatchGetItemCommand,
  ConditionalCheckFailedException,
  DynamoDBClient,
  ProvisionedThroughputExceededException,
  PutItemCommand,
} from '@aws-sdk/client-dynamodb';
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, expect, test } from 'vitest';
import { Bucket } from '../../functions/aws/bucket.ts';
import { WorkStore } from '../../functions/aws/work-store.ts';
import { decode, encode } from '../../functions/codec.ts';
import { OFFLINE } from './offline.ts';

const [dynamoClient, s3Client] = [new DynamoDBClient(OFFLINE), new S3Client(OFFLINE)];
const [dynamo, s3] = [mockClient(dynamoClient), mockClient(s3Client)];
const store = new WorkStore('work', new Bucket('data', s3Client), dynamoClient);
const key = (region) => ({ runId: 'run', shelf: 'public', region, name: 'stance' });
const itemFor = ({ id }) => ({ id, bytes: { B: encode(id.S) } });
const keysAsked = () =>
  dynamo.commandCalls(BatchGetItemCommand).map(({ args }) => args[0].input.RequestItems.work.Keys);

beforeEach(() => {
  dynamo.reset();
  s3.reset();
});

test('values keep their typed arrays, infinities and gaps', () => {
  const value = {
    limits: [Infinity, -Infinity, -0, undefined, null],
    flows: Float64Array.of(0.1, -2e300),
    shares: Float32Array.of(0.5),
    rows: Int32Array.of(-7),
    basis: Uint8Array.of(1, 2, 3),
  };
  expect(decode(encode(value))).toStrictEqual(value);
});

test('a view is stored without the rest of its buffer, which may be another region’s', () => {
  const view = randomBytes(100_000).subarray(8, 16);
  expect(encode(new Float64Array(view.buffer, view.byteOffset, 1)).length).toBeLessThan(50);
});

test('a value of another format is refused', () => {
  expect(() => decode(Uint8Array.of(2, 0))).toThrow('format 2');
});

test('reads in consistent batches of 100 distinct keys, and answers in the order asked', async () => {
  dynamo.on(BatchGetItemCommand).callsFake(({ RequestItems: { work } }) => {
    expect(work.ConsistentRead).toBe(true);
    const present = work.Keys.filter(({ id }) => !id.S.includes('/7/'));
    return { Responses: { work: present.map(itemFor).reverse() } };
  });
  const regions = [...Array(230).keys(), 3];
  const values = await store.get(regions.map(key));
  expect(values).toEqual(regions.map((region) => (region === 7 ? undefined : `public/run/${region}/stance`)));
  expect(keysAsked().map((keys) => keys.length)).toEqual([100, 100, 30]);
});

test('asks again for just the keys that a throttled batch left over', async () => {
  dynamo.on(BatchGetItemCommand).callsFake(({ RequestItems: { work } }) => {
    const [first, ...rest] = work.Keys;
    return { Responses: { work: [itemFor(first)] }, UnprocessedKeys: rest.length > 0 ? { work: { Keys: rest } } : {} };
  });
  expect(await store.get([0, 1, 2].map(key))).toEqual([0, 1, 2].map((region) => `public/run/${region}/stance`));
  expect(keysAsked().map((keys) => keys.length)).toEqual([3, 2, 1]);
});

test('a key that is never served is an error, not an absent item', async () => {
  dynamo.on(BatchGetItemCommand).callsFake(({ RequestItems }) => ({ UnprocessedKeys: RequestItems }));
  await expect(store.get([key(0)])).rejects.toThrow('Could not read');
});

test('a lost condition is false, but throttling that outlasts the retries is an error', async () => {
  const failure = { message: 'no', $metadata: {} };
  dynamo
    .on(PutItemCommand)
    .rejectsOnce(new ConditionalCheckFailedException(failure))
    .rejectsOnce(new ProvisionedThroughputExceededException(failure));
  expect(await store.put(key(0), 1, 'x')).toBe(false);
  await expect(store.put(key(0), 1, 'x')).rejects.toBeInstanceOf(ProvisionedThroughputExceededException);
});

test('a large value goes to its shelf in the bucket, behind a small item that expires in a day', async () => {
  const value = new Uint8Array(randomBytes(500_000));
  expect(await store.put({ ...key(2), shelf: 'private' }, 5, value)).toBe(true);
  const { Item } = dynamo.commandCalls(PutItemCommand)[0].args[0].input;
  const { Key, Body } = s3.commandCalls(PutObjectCommand)[0].args[0].input;
  expect(Key).toMatch(/^work\/private\/run\/2\//);
  expect(JSON.stringify(Item).length).toBeLessThan(1000);
  expect((Number(Item.expires.N) - Date.now() / 1000) / 3600).toBeCloseTo(24, 1);

  dynamo.on(BatchGetItemCommand).resolves({ Responses: { work: [Item] } });
  s3.on(GetObjectCommand, { Key }).resolves({ Body: { transformToByteArray: async () => Body } });
  const [read] = await store.get([{ ...key(2), shelf: 'private' }]);
  expect(Buffer.compare(read, value)).toBe(0);
});
