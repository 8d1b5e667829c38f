import { DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';
import { BoardStore } from '../../shared/pool/board.ts';
import { MOST_WRITE_BYTES } from '../../shared/protocol/door.ts';
import type { Key } from '../../shared/protocol/ports.ts';
import { Bucket, s3Client } from './bucket.ts';
import { CLIENT_CONFIG } from './environment.ts';
import { ports } from './ports.ts';
import { logger } from './telemetry.ts';
import { WorkItems } from './work-items.ts';

export interface BoardAddress {
  table: string;
  bucket: string;
  /** For a party, those of its role in the coordinator's account. */
  credentials?: DynamoDBClientConfig['credentials'];
}

/** A pool's store: the coordinator's working table for what crosses, and this account's own for the rest. */
export function boardStore({ table, bucket, credentials }: BoardAddress, onBadItem?: (key: Key) => void): BoardStore {
  const client = new DynamoDBClient({ ...CLIENT_CONFIG, credentials });
  const items = new WorkItems(table, new Bucket(bucket, s3Client({ credentials })), client, MOST_WRITE_BYTES);
  return new BoardStore(items, ports.store, ports.cache, (key, fault) => {
    logger.warn('item refused', { runId: key.runId, region: key.region, item: key.name, fault });
    onBadItem?.(key);
  });
}
