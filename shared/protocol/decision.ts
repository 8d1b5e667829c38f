import * as z from 'zod';
import { PRICE_QUALITIES, STOP_CAUSES } from '../grid/solution.ts';
import { element, flowSubject, terminalPrices } from './epoch.ts';
import { figure, vector, whole } from './values.ts';

/** The public side of one schedule. */
export const agreement = z.strictObject({
  /** By region: the iteration whose dispatch is its part. */
  ids: z.array(whole),
  /** By step, then tie: from source to target. */
  tieFlowMw: vector,
  prices: terminalPrices,
  priceQuality: z.enum(PRICE_QUALITIES),
  /** By step: the price of the first island before congestion. */
  energyPrices: vector,
  /** The flow constraints, for a later run to start from. */
  watched: z.array(z.strictObject({ subject: flowSubject, step: whole, price: figure })),
  /** The largest excess of each line or interface that has one, under any contingency. */
  overflows: z.array(z.strictObject({ element, step: whole, mw: figure })),
  /** What the pooled reserves lack. */
  shortfalls: z.array(z.strictObject({ reserve: whole, step: whole, mw: figure })).optional(),
});
export type Agreement = z.infer<typeof agreement>;

/** How the run ended. It is written once, so no two parties can take parts of different schedules. */
export const decision = z.strictObject({
  stoppedBy: z.enum(STOP_CAUSES),
  /** The regions that fell silent, and those that found their own rules impossible. */
  silent: z.array(whole),
  infeasible: z.array(whole),
  /** Absent if no valid schedule was agreed. */
  agreement: agreement.optional(),
  gap: figure.nullable(),
});
export type Decision = z.infer<typeof decision>;
