import { randomUUID } from 'node:crypto';
import { type AttributeValue, BatchGetItemCommand, DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';
import type { Shelving } from '../../shared/pool/board.ts';
import { batches, untilDone } from '../backoff.ts';
import type { Bucket } from './bucket.ts';
import { conditionHeld } from './conditional.ts';
import { CLIENT_CONFIG } from './environment.ts';

type Item = Record<string, AttributeValue>;

/** An item may hold 400 KB, but its partition takes only 1,000 KB a second, and at this size S3 is far cheaper. */
const INLINE_BYTES = 64 * 1024;
const KEYS_PER_BATCH = 100;
const KEEP_SECONDS = 24 * 3600;

/** A run's working items in DynamoDB, each in a partition of its own. A large one lies in S3, behind its item. */
export class WorkItems implements Shelving {
  /** `mostBytes` is for items that others write. One that is longer, or whose object is not its own, reads as empty. */
  constructor(
    private readonly table: string,
    private readonly bucket: Bucket,
    private readonly client = new DynamoDBClient(CLIENT_CONFIG),
    private readonly mostBytes?: number,
  ) {}

  async get(paths: readonly string[]): Promise<(Uint8Array | undefined)[]> {
    const pages = await Promise.all(batches([...new Set(paths)], KEYS_PER_BATCH).map((batch) => this.read(batch)));
    const items = new Map(pages.flat().map((item) => [item.id?.S, item]));
    return Promise.all(paths.map((path) => this.bytesOf(path, items.get(path))));
  }

  async put(path: string, version: number, bytes: Uint8Array): Promise<boolean> {
    const writer = randomUUID();
    const content = await this.place(bytes, `work/${path}/${writer}`);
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

  private async bytesOf(path: string, item: Item | undefined): Promise<Uint8Array | undefined> {
    const objectKey = item?.objectKey?.S;
    if (objectKey === undefined) return item?.bytes?.B;
    if (this.mostBytes === undefined) return this.bucket.get(objectKey);
    const isOwn = objectKey.replace(/\/[\da-f-]{36}$/, '') === `work/${path}`;
    return (isOwn && (await this.bucket.getUpTo(objectKey, this.mostBytes))) || new Uint8Array();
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
