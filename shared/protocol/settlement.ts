/** What crosses once a schedule is decided, to settle it. A period is the whole horizon, or in an hourly pool each hour. */
import * as z from 'zod';
import { RULES } from '../settlement/statement.ts';

/** Beyond this, sums of cents would no longer be exact. */
const cents = z.int().min(-1e14).max(1e14);

/** The SHA-256 of a party's inputs and its salt, which it lodges before it sees a price. */
export const digest = z.string().regex(/^[\da-f]{64}$/);

/** What a party tells the coordinator alone. */
export const claim = z.strictObject({
  /** By period: its cost alone, less its own cost in the pool. Null if its run alone failed. */
  savingCents: z.array(cents).nullable(),
  /** For each DC tie that starts in it, by step: its price there, which the run itself does not show. */
  sourcePrices: z.array(z.array(z.number().min(-1e9).max(1e9))),
});
export type Claim = z.infer<typeof claim>;

const line = { name: z.string(), cents: z.array(cents) };

/** What the coordinator tells one party: its own amounts by period, and what is public already. */
export const award = z.strictObject({
  rule: z.enum(RULES),
  ties: z.array(z.strictObject({ ...line, neighbour: z.string(), farPrice: z.array(z.number()) })),
  reserves: z.array(z.strictObject({ ...line, totalMw: z.array(z.number()) })),
  contracts: z.array(z.strictObject({ ...line, neighbour: z.string() })),
  /** Its part of what ties cost and pooled reserves lack. */
  sharedCents: z.array(cents),
  /** For the horizon as a whole, and as booked in each period. */
  topUpCents: cents,
  bookedTopUpCents: z.array(cents),
  missing: z.array(z.string()),
  notes: z.array(z.string()),
  digests: z.array(z.strictObject({ party: z.string(), digest })),
});
export type Award = z.infer<typeof award>;
