import * as z from 'zod';
import { isRelayed } from '../protocol/calls.ts';
import { writes } from '../protocol/door.ts';
import { whole } from '../protocol/values.ts';

/** What a party outside AWS sends in place of reading and writing the board itself, in the wire format. */
export const exchangeRequest = z.strictObject({
  workId: z.string(),
  writes,
  reads: z.array(z.strictObject({ name: z.string().refine(isRelayed), region: whole.optional() })).max(1000),
});

export const exchangeReply = z.strictObject({
  /** Null where there is none. */
  values: z.array(z.unknown()),
  /** The link that the monitor last asked of the party; 0 for none. */
  wake: whole,
  clockMs: z.number(),
});

export type ExchangeRequest = z.infer<typeof exchangeRequest>;
export type ExchangeReply = z.infer<typeof exchangeReply>;
