import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { Kind } from '../functions/aws/records.ts';
import type { Shelf } from '../shared/protocol/ports.ts';
import type { Kind as DeploymentKind, HandlerName } from './handlers.ts';
import type { Storage } from './storage.ts';

type Folder = 'grids' | 'runs' | 'transfers';

type Shelves = (Shelf | `${Shelf}/${string}`)[];

interface Access {
  /** Each is a shelf, or a part of one. */
  shelves?: { read: Shelves; write: Shelves };
  /** Records of the catalog that it may read and change. */
  records?: { kinds: Kind[]; also?: ('Query' | 'DeleteItem')[] };
  folders?: { read?: Folder[]; write?: Folder[]; manage?: Folder[]; remove?: string[] };
  sendsMessages?: true;
}

const EVERY_SHELF: Shelf[] = ['control', 'public', 'report', 'monitor', 'private'];
const TO_CANCEL: Access['shelves'] = { read: ['control'], write: ['control'] };
/** Whoever ends a run also says whether that leaves its grid's plan stale. */
const TO_END_RUNS: Kind[] = ['grid', 'run', 'plan'];
const EVERY_FOLDER: Folder[] = ['grids', 'runs', 'transfers'];

/** Who may touch what. For the shelves, this is the table of shared/protocol/ports.ts. */
const WHOLE: Record<HandlerName, Access> = {
  api: {
    shelves: { read: ['control', 'public', 'monitor'], write: ['control'] },
    records: { kinds: [...TO_END_RUNS, 'history/*', 'key'], also: ['Query', 'DeleteItem'] },
    folders: { read: EVERY_FOLDER, write: EVERY_FOLDER, manage: EVERY_FOLDER },
  },
  tick: { shelves: TO_CANCEL, records: { kinds: [...TO_END_RUNS, 'history/*'], also: ['Query'] } },
  prepare: {
    shelves: { read: ['control', 'public', 'monitor'], write: ['control', 'monitor', 'private'] },
    records: { kinds: TO_END_RUNS },
    folders: { read: ['grids', 'runs'], write: ['runs'] },
    sendsMessages: true,
  },
  iterate: {
    shelves: { read: ['control', 'public', 'private'], write: ['public', 'report', 'private'] },
    sendsMessages: true,
  },
  monitor: {
    shelves: { read: ['control', 'public', 'report', 'monitor'], write: ['control', 'monitor'] },
    sendsMessages: true,
  },
  finish: {
    shelves: { read: EVERY_SHELF, write: ['control'] },
    records: { kinds: TO_END_RUNS },
    folders: { read: ['runs'], write: ['runs'], remove: ['runs/*/provisional.json'] },
  },
  abandon: { shelves: TO_CANCEL, records: { kinds: TO_END_RUNS } },
};

/** A party's functions all take up a decided plan, and reach the board through the party's role there. */
const IN_PARTY: Access = {
  shelves: { read: ['private'], write: ['private'] },
  records: { kinds: [...TO_END_RUNS, 'history/*'] },
  folders: { read: ['grids', 'runs'], write: ['runs'] },
  sendsMessages: true,
};

export const ACCESS: Record<DeploymentKind, Partial<Record<HandlerName, Access>>> = {
  whole: WHOLE,
  // Its `iterate` runs only stand-ins, and its API writes for the parties that are outside AWS.
  coordinator: {
    ...WHOLE,
    api: { ...WHOLE.api, shelves: { read: ['control', 'public', 'monitor'], write: ['control', 'public', 'report'] } },
    finish: { ...WHOLE.finish, shelves: { read: ['control', 'public', 'monitor'], write: ['control'] } },
  },
  party: {
    api: { ...IN_PARTY, records: WHOLE.api.records, folders: WHOLE.api.folders },
    tick: IN_PARTY,
    iterate: IN_PARTY,
  },
};

/** What a role may do to the storage, and nothing else. */
export function storageStatements(access: Access, storage: Storage): PolicyStatement[] {
  const { shelves, records, folders, sendsMessages } = access;
  const { work, catalog, bucket, queue, events } = storage;
  const starred = (prefixes: readonly string[] = []) => prefixes.map((prefix) => `${prefix}/*`);
  const spilled = (some: Shelves = []) => some.map((shelf) => `work/${shelf}`);

  const items = (tableArn: string, actions: string[], leadingKeys: string[] = []) =>
    leadingKeys.length > 0 && {
      actions: actions.map((action) => `dynamodb:${action}`),
      resources: [tableArn],
      conditions: { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': leadingKeys } },
    };
  const objects = (action: string, prefixes: string[] = []) =>
    prefixes.length > 0 && { actions: [action], resources: starred(prefixes).map((key) => bucket.arnForObjects(key)) };

  return [
    items(work.tableArn, ['BatchGetItem'], starred(shelves?.read)),
    items(work.tableArn, ['PutItem'], starred(shelves?.write)),
    items(catalog.tableArn, ['GetItem', 'PutItem', ...(records?.also ?? [])], records?.kinds),
    objects('s3:GetObject', [...spilled(shelves?.read), ...(folders?.read ?? [])]),
    objects('s3:PutObject', [...spilled(shelves?.write), ...(folders?.write ?? [])]),
    objects('s3:DeleteObject', folders?.manage),
    folders?.remove && {
      actions: ['s3:DeleteObject'],
      resources: folders.remove.map((key) => bucket.arnForObjects(key)),
    },
    records && { actions: ['events:PutEvents'], resources: [events.eventBusArn] },
    folders?.manage && { actions: ['s3:ListBucket'], resources: [bucket.bucketArn] },
    sendsMessages && { actions: ['sqs:SendMessage'], resources: [queue.queueArn] },
  ].flatMap((statement) => (statement ? [new PolicyStatement(statement)] : []));
}
