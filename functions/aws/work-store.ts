import { randomUUID } from 'node:crypto';
import { type AttributeValue, BatchGetItemCommand, DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';
import type { Key, Store } from '../../shared/protocol/ports.ts';
import { batches, untilDone } from './backoff.ts';
import type { Bucket } from './bucket.ts';
import { decode, encode } from './codec.ts';
import { conditionHeld } from './conditional.ts';
import { CLIENT_CONFIG } from './environment.ts';

type Item = Record<string, AttributeValue>;

/** An item may hold 400 KB, but its partition takes only 1,000 KB a second, and at this size S3 is far cheaper. */
const INLINE_BYTES = 64 * 1024;
const KEYS_PER_BATCH = 100;
const KEEP_SECONDS = 24 * 3600;

/** The shelf comes first, in the table and in the bucket, so that a role can be held to its shelves by prefix. */
function pathOf({ shelf, runId, region, name }: Key): string {
  return `${shelf}/${runId}/${region ?? 'all'}/${name}`;
}

/** A run's working items in DynamoDB, each in a partition of its own. A large value lies in S3, behind its item. */
export class WorkStore implements Store {
  constructor(
    private readonly table: string,
    private readonly bucket: Bucket,
    private readonly client = new DynamoDBClient(CLIENT_CONFIG),
  ) {}

  async get(keys: readonly Key[]): Promise<unknown[]> {
    const paths = keys.map(pathOf);
    const pages = await Promise.all(batches([...new Set(paths)], KEYS_PER_BATCH).map((batch) => this.read(batch)));
    const items = new Map(pages.flat().map((item) => [item.id?.S, item]));
    return Promise.all(paths.map((path) => this.valueOf(items.get(path))));
  }

  async put(key: Key, version: number, value: unknown): Promise<boolean> {
    const path = pathOf(key);
    const writer = randomUUID();
    const content = await this.place(encode(value), `work/${path}/${writer}`);
    const command = new PutItemCommand({
      TableName: this.table,
      Item: {
        id: { S: path },
        version: { N: String(version) },
        writer: { S: writer },
        expires: { N: String(Math.ceil(Date.now() / 1000) + KEEP_SECONDS) },
        ...content,
      },
      // The last clause lets the SDK repeat a write whose answer was lost, without taking it for a rival's.
      ConditionExpression: 'attribute_not_exists(id) OR version < :version OR writer = :writer',
      ExpressionAttributeValues: { ':version': { N: String(version) }, ':writer': { S: writer } },
    });
    return conditionHeld(this.client.send(command));
  }

  /** Each write has its own object, so one that loses the condition overwrites nothing. The bucket expires them. */
  private async place(bytes: Uint8Array, objectKey: string): Promise<Item> {
    if (bytes.length <= INLINE_BYTES) return { bytes: { B: bytes } };
    await this.bucket.put(objectKey, bytes);
    return { objectKey: { S: objectKey } };
  }

  private async valueOf(item: Item | undefined): Promise<unknown> {
    const bytes = item?.objectKey?.S ? await this.bucket.get(item.objectKey.S) : item?.bytes?.B;
    return bytes && decode(bytes);
  }

  private async read(paths: string[]): Promise<Item[]> {
    const items: Item[] = [];
    let waiting: Item[] = paths.map((path) => ({ id: { S: path } }));
    await untilDone('read a batch of working items', 10, async () => {
      const { Responses, UnprocessedKeys } = await this.client.send(
        new BatchGetItemCommand({ RequestItems: { [this.table]: { Keys: waiting, ConsistentRead: true } } }),
      );
      items.push(...(Responses?.[this.table] ?? []));
      waiting = UnprocessedKeys?.[this.table]?.Keys ?? [];
      return waiting.length === 0;
    });
    return items;
  }
}
