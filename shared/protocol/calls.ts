import * as z from 'zod';
import { SCHEMAS } from './check.ts';
import { MOST_WRITE_BYTES, writes } from './door.ts';
import { type Items, SHELVES } from './items.ts';
import { award, claim, digest } from './settlement.ts';
import { figure, whole } from './values.ts';

/**
 * What a party and the coordinator say to each other around the items. The party always calls. The coordinator of a single
 * run answers each call on a path of its own, and that of an hourly pool all of them on its route `exchange`.
 */

/** The coordinator answers a poll within this time, so that each knows that the other is there. */
export const HEARTBEAT_MS = 1000;

const token = z.uuid();

/** In an hourly pool, that of an attempt at a run. */
const runId = z.string().regex(/^[\w-]{1,64}$/);

/** An hourly pool keeps no sessions. */
export const NO_SESSION = '00000000-0000-0000-0000-000000000000';

/** `count` rises with each call of one kind in a session, so that none can be played again. */
const inSession = { session: token, count: whole };

/** Orders the coordinator's answers. A party gives the last that it has seen. */
const cursor = whole;

/** The large items that a party has of a run, which it need not be sent again. */
const known = z.strictObject({ runId, system: z.boolean(), epochId: whole, screeningId: whole, boundId: whole });
export type Known = z.infer<typeof known>;

/** The items that every party may read. */
const isRelayed = (name: string): boolean => ['control', 'public'].includes(SHELVES[name as keyof Items]);

const change = z
  .strictObject({ name: z.string().refine(isRelayed), region: whole.optional(), version: whole, value: z.unknown() })
  .refine(({ name, value }) => isRelayed(name) && SCHEMAS[name as keyof Items].safeParse(value).success, 'a bad item');
export type Change = z.infer<typeof change>;

const stage = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('gathering'), missing: z.array(whole) }),
  z.strictObject({ kind: z.literal('running'), runId }),
  /** The `decision` item says how. An hourly pool adds when, and the earlier run whose schedule it keeps, if any. */
  z.strictObject({ kind: z.literal('decided'), runId, endedMs: figure.optional(), keeps: z.string().optional() }),
  z.strictObject({ kind: z.literal('abandoned'), reason: z.string() }),
]);
export type Stage = z.infer<typeof stage>;

const news = z.strictObject({
  cursor,
  /** On the coordinator's own clock, which in a single run tells no time of day. */
  clockMs: figure,
  stage,
  changes: z.array(change),
  /** The invocation that the monitor last asked of this party, and the cursor at which it did. */
  wake: z.strictObject({ cursor, sequence: whole }).optional(),
});
export type News = z.infer<typeof news>;

const listening = { ...inSession, cursor, known: known.optional() };

const MOST_PLAIN_BYTES = 1024;
const MOST_CLAIM_BYTES = 2 ** 20;

export const CALLS = {
  /** Asks who the key is, and for the terms to check a file against. */
  hello: {
    mostBytes: MOST_PLAIN_BYTES,
    request: z.strictObject({ nonce: token }),
    reply: z.strictObject({
      party: whole,
      /** A seams file. */
      seams: z.string(),
      /** A single run's settings as JSON; or a pool's start, and its invitations to its plan's run and to the one under way. */
      run: z.union([
        z.strictObject({ settings: z.string() }),
        z.strictObject({ start: z.iso.datetime(), plan: z.unknown().optional(), open: z.unknown().optional() }),
      ]),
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
      kept: z.strictObject({ runId, version: whole }).optional(),
      /** In an hourly pool: the run to join, and that of the party's plan, if that solved the very same problem. */
      runId: runId.optional(),
      unchangedSince: z.string().max(64).optional(),
    }),
    reply: z.strictObject({ session: token }),
  },
  poll: {
    mostBytes: MOST_PLAIN_BYTES,
    request: z.strictObject({ ...listening, runId: runId.optional() }),
    reply: news,
  },
  write: {
    mostBytes: MOST_WRITE_BYTES,
    request: z.strictObject({ ...listening, runId, writes }),
    reply: news,
  },
  /** Once the run is decided. Until the party has its claim, this only shows that it is still there. */
  settle: {
    mostBytes: MOST_CLAIM_BYTES,
    request: z.strictObject({ ...inSession, runId, claim: claim.optional() }),
    reply: z.strictObject({ award: award.optional() }),
  },
  /** The party has written its part, or knows that there is none. */
  receipt: { mostBytes: MOST_PLAIN_BYTES, request: z.strictObject(inSession), reply: z.strictObject({}) },
};

export type CallName = keyof typeof CALLS;
export type RequestOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['request']>;
export type ReplyOf<Name extends CallName> = z.infer<(typeof CALLS)[Name]['reply']>;

/** Answers each call, for the party whose credentials it came with. */
export type Replies<Caller> = {
  [Name in CallName]: (party: Caller, request: RequestOf<Name>) => ReplyOf<Name> | Promise<ReplyOf<Name>>;
};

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
