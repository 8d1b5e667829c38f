import { randomUUID } from 'node:crypto';
import {
  type AttributeValue,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
} from '@aws-sdk/client-dynamodb';
import { untilDone } from '../backoff.ts';
import { conditionHeld } from './conditional.ts';
import { CLIENT_CONFIG } from './environment.ts';

/** The partition key, by which a role is held to its kinds. */
export type Kind = 'grid' | 'run' | 'plan' | 'key' | `history/${string}`;

type Item = Record<string, AttributeValue>;

const FORMAT_VERSION = '1';
const RACE_ATTEMPTS = 40;

/**
 * JSON records of one kind in the catalog table. A `change` is a compare-and-swap, so a rule that is decided
 * inside one holds however callers race.
 */
export class Records<T> {
  constructor(
    private readonly table: string,
    private readonly kind: Kind,
    private readonly client = new DynamoDBClient(CLIENT_CONFIG),
  ) {}

  async get(id: string): Promise<T | undefined> {
    const item = await this.item(id);
    return item && this.parse(item);
  }

  /**
   * Replaces a record by what `decide` makes of it: undefined removes it, and the same object leaves it alone.
   * `decide` is asked again after each lost race, and may throw to change nothing.
   */
  async change<After extends T | undefined>(
    id: string,
    decide: (record: T | undefined) => After | Promise<After>,
  ): Promise<{ before: T | undefined; after: After }> {
    let outcome: { before: T | undefined; after: After } | undefined;
    await untilDone(`change the record of a ${this.kind}`, RACE_ATTEMPTS, async () => {
      const item = await this.item(id);
      const before = item && this.parse(item);
      outcome = { before, after: await decide(before) };
      return outcome.after === before || this.swap(id, item?.revision, outcome.after);
    });
    return outcome as NonNullable<typeof outcome>;
  }

  /** For a record that has one writer, or on which all writers agree. */
  async put(id: string, record: T): Promise<void> {
    await this.client.send(new PutItemCommand({ TableName: this.table, Item: this.itemOf(id, record) }));
  }

  async remove(id: string): Promise<void> {
    await this.client.send(new DeleteItemCommand({ TableName: this.table, Key: this.key(id) }));
  }

  /** Records in the order of their ids. A page may be short; `next` is absent on the last. */
  async page(limit: number, after?: string): Promise<{ records: T[]; next?: string }> {
    const { Items = [], LastEvaluatedKey } = await this.client.send(
      new QueryCommand({
        TableName: this.table,
        KeyConditionExpression: 'kind = :kind',
        ExpressionAttributeValues: { ':kind': { S: this.kind } },
        ExclusiveStartKey: after === undefined ? undefined : this.key(after),
        Limit: limit,
        ConsistentRead: true,
      }),
    );
    return { records: Items.map((item) => this.parse(item)), next: LastEvaluatedKey?.id?.S };
  }

  private swap(id: string, expected: AttributeValue | undefined, record: T | undefined): Promise<boolean> {
    const revision = { S: randomUUID() };
    const condition = {
      TableName: this.table,
      // Accepting its own revision lets the SDK repeat a write whose answer was lost.
      ConditionExpression: `${expected ? 'revision = :old' : 'attribute_not_exists(id)'} OR revision = :new`,
      ExpressionAttributeValues: { ...(expected && { ':old': expected }), ':new': revision },
    };
    if (record === undefined) {
      return conditionHeld(this.client.send(new DeleteItemCommand({ ...condition, Key: this.key(id) })));
    }
    return conditionHeld(
      this.client.send(new PutItemCommand({ ...condition, Item: this.itemOf(id, record, revision) })),
    );
  }

  private itemOf(id: string, record: T, revision = { S: randomUUID() }): Item {
    return { ...this.key(id), revision, formatVersion: { N: FORMAT_VERSION }, json: { S: JSON.stringify(record) } };
  }

  private async item(id: string): Promise<Item | undefined> {
    const command = new GetItemCommand({ TableName: this.table, Key: this.key(id), ConsistentRead: true });
    return (await this.client.send(command)).Item;
  }

  private key(id: string): Item {
    return { kind: { S: this.kind }, id: { S: id } };
  }

  private parse({ formatVersion, json }: Item): T {
    if (formatVersion?.N !== FORMAT_VERSION || json?.S === undefined) {
      throw new Error(`The record of a ${this.kind} has the unknown format ${formatVersion?.N}`);
    }
    return JSON.parse(json.S);
  }
}
