import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { Key, Store } from '../../shared/protocol/ports.ts';
import { decode, encode } from '../codec.ts';
import type { Bucket } from './bucket.ts';
import { WorkItems } from './work-items.ts';

/** The shelf comes first, in the table and in the bucket, so that a role can be held to its shelves by prefix. */
function pathOf({ shelf, runId, region, name }: Key): string {
  return `${shelf}/${runId}/${region ?? 'all'}/${name}`;
}

/** A run's working items that stay within one account. */
export class WorkStore implements Store {
  private readonly items: WorkItems;

  constructor(table: string, bucket: Bucket, client?: DynamoDBClient) {
    this.items = new WorkItems(table, bucket, client);
  }

  async get(keys: readonly Key[]): Promise<unknown[]> {
    return (await this.items.get(keys.map(pathOf))).map((bytes) => bytes && decode(bytes));
  }

  put(key: Key, version: number, value: unknown): Promise<boolean> {
    return this.items.put(pathOf(key), version, encode(value));
  }
}
