import * as z from 'zod';
import { STAGE_NAMES } from './stages.ts';
import { figure, whole } from './values.ts';

/** What a region is to do with its commitments. An `id` is new each time that the command is given. */
const command = z.discriminatedUnion('kind', [
  /** Let them be fractional. */
  z.strictObject({ kind: z.literal('relax') }),
  /** Keep them, after rounding any that are fractional. */
  z.strictObject({ kind: z.literal('hold') }),
  /** Decide them anew, then keep them. */
  z.strictObject({ kind: z.literal('commit'), id: whole }),
  /** Go back to those of the best schedule, and keep them. */
  z.strictObject({ kind: z.literal('recall'), id: whole }),
]);
export type Command = z.infer<typeof command>;

/** The coordinator's standing orders. They hold no cost: one of two parties could subtract its own from a total. */
export const orders = z.strictObject({
  version: whole,
  stage: z.enum(STAGE_NAMES),
  /** Those in force; 0 before the first. */
  epochId: whole,
  screeningId: whole,
  boundId: whole,
  /** Each rise asks every region for an iteration. In sync mode nothing else does: it is the barrier. */
  sweep: whole,
  /** By region. */
  commands: z.array(command),
  /** In the sweeps: how far they have come, from 0 to 1. Units hold to their statuses ever more firmly. */
  firmness: figure.optional(),
  /** Scales how readily a deciding region takes the others to yield. */
  softness: figure,
  /**
   * Whose turn it is, with the others held. In primal recovery: to `take up` the mismatch that is left, or to `close` its
   * islands' balance, by shedding or spilling if it must. In a trial: to `force` a change of its own, or to `respond` to one.
   */
  turn: z
    .strictObject({
      region: whole,
      id: whole,
      task: z.enum(['take up', 'close', 'force', 'respond']),
      /** The first and the last step in which the forced change shows. To `force` with it is to force the last again. */
      span: z.tuple([whole, whole]).optional(),
      /** The prices have passed their test, and would not hold if it started a unit. */
      isPriced: z.boolean().optional(),
      /** In typical prices: the most that it is to pay for a MW of capacity, since another may have it for less. */
      bid: figure.optional(),
    })
    .optional(),
  /** In this round, this region holds one of its doubtful units to the opposite of the best schedule. */
  reversal: z.strictObject({ region: whole, id: whole }).optional(),
  /** By region: the iteration whose dispatch is its part of the best schedule, which it must keep. */
  bestIds: z.array(whole).optional(),
  /** The commitments that are being priced are those of the best schedule. */
  pricesBest: z.boolean().optional(),
  /** The user wants the best schedule so far. */
  interrupted: z.boolean(),
  stopped: z.boolean(),
  /** For those who watch. */
  residualMw: figure,
  gap: figure.nullable(),
});
export type Orders = z.infer<typeof orders>;
export type Turn = NonNullable<Orders['turn']>;
