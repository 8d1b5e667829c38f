import * as z from 'zod';
import { SCHEMAS } from './check.ts';
import { MOST_WRITE_BYTES, writes } from './door.ts';
import { type Items, SHELVES } from './items.ts';
import { award, claim, digest } from './settlement.ts';
import { figure, whole } from './values.ts';

/** What a party and the coordinator's server say to each other around the items. The party always calls. */

/** The coordinator answers a poll within this time, so that each knows that the other is there. */
export const HEARTBEAT_MS = 1000;

const token = z.uuid();

/** `count` rises with each call of one kind in a session, so that none can be played again. */
const inSession = { session: token, count: whole };

/** The last change that the party has seen. */
const cursor = whole;

/** The items that every party may read. */
export const isRelayed = (name: string): boolean => ['control', 'public'].includes(SHELVES[name as keyof Items]);

const change = z
  .strictObject({ name: z.string().refine(isRelayed), region: whole.optional(), version: whole, value: z.unknown() })
  .refine(({ name, value }) => isRelayed(name) && SCHEMAS[name as keyof Items].safeParse(value).success, 'a bad item');
export type Change = z.infer<typeof change>;

const stage = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('gathering'), missing: z.array(whole) }),
  z.strictObject({ kind: z.literal('running'), runId: token }),
  /** The `decision` item says how. */
  z.strictObject({ kind: z.literal('decided'), runId: token }),
  z.strictObject({ kind: z.literal('abandoned'), reason: z.string() }),
]);
export type Stage = z.infer<typeof stage>;

/** All that happened since the party's cursor. */
const news = z.strictObject({
  cursor,
  /** On the coordinator's own clock, which tells no time of day. */
  clockMs: figure,
  stage,
  changes: z.array(change),
  /** The invocation that the monitor last asked of this party, and the cursor at which it did. */
  wake: z.strictObject({ cursor, sequence: whole }).optional(),
});
export type News = z.infer<typeof news>;

const MOST_PLAIN_BYTES = 1024;
const MOST_CLAIM_BYTES = 2 ** 20;

export const CALLS = {
  /** Asks who the key is, and for the terms to check a file against. */
  hello: {
    mostBytes: MOST_PLAIN_BYTES,
    request: z.strictObject({ nonce: token }),
    reply: z.strictObject({
      party: whole,
      /** A seams file, and the settings as JSON. */
      seams: z.string(),
      settings: z.string(),
      patienceMs: figure,
      /** Good for one `join`. */
      ticket: token,
    }),
  },
  /** `kept` is the run of which a restarted party still has its private items, and their version. */
  join: {
    mostBytes: MOST_PLAIN_BYTES,
    request: z.strictObject({
      ticket: token,
      digest,
      kept: z.strictObject({ runId: token, version: whole }).optional(),
    }),
    reply: z.strictObject({ session: token }),
  },
  poll: { mostBytes: MOST_PLAIN_BYTES, request: z.strictObject({ ...inSession, cursor }), reply: news },
  write: {
    mostBytes: MOST_WRITE_BYTES,
    request: z.strictObject({ ...inSession, cursor, runId: token, writes }),
    reply: news,
  },
  /** Once the run is decided. Until the party has its claim, this only shows that it is still there. */
  settle: {
    mostBytes: MOST_CLAIM_BYTES,
    request: z.strictObject({ ...inSession, claim: claim.optional() }),
    reply: z.strictObject({ award: award.optional() }),
  },
  /** The party has written its part, or knows that there is none. */
  receipt: { mostBytes: MOST_PLAIN_BYTES, request: z.strictObject(inSession), reply: z.strictObject({}) },
};

export type CallName = keyof typeof CALLS;
export type RequestOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['request']>;
export type ReplyOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['reply']>;

/** Why a call is refused, with its HTTP status. The body of a refusal is JSON, which any release can read. */
export const REFUSALS = {
  malformed: 400,
  version: 400,
  key: 401,
  unknown: 404,
  replayed: 409,
  session: 410,
  restarted: 410,
  oversized: 413,
} as const;

export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly reason: keyof typeof REFUSALS,
    message: string,
  ) {
    super(message);
  }
}
