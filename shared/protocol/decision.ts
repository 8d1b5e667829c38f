import * as z from 'zod';
import { NoScheduleError } from '../errors.ts';
import { STOP_CAUSES } from '../grid/solution.ts';
import { element, flowSubject, terminalPrices } from './epoch.ts';
import { figure, vector, whole } from './values.ts';

/** The public side of one schedule. */
export const agreement = z.strictObject({
  /** By region: the iteration whose dispatch is its part. */
  ids: z.array(whole),
  /** By step, then tie: from source to target. */
  tieFlowMw: vector,
  prices: terminalPrices,
  /** By step: the price of the first island before congestion. */
  energyPrices: vector,
  /** The flow rows, for a later run to start from. */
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

/** Why a run that agreed on no schedule has none. Only a region's own proof makes it infeasible. */
export function noScheduleError(
  { stoppedBy, silent, infeasible }: Decision,
  names: readonly string[],
): NoScheduleError {
  const named = (regions: number[]) => regions.map((region) => JSON.stringify(names[region])).join(', ');
  if (infeasible.length > 0) {
    return new NoScheduleError(`Region ${named(infeasible)} has no schedule that keeps its own rules.`, 'infeasible');
  }
  if (silent.length > 0) {
    return new NoScheduleError(`Region ${named(silent)} fell silent before a valid schedule was agreed.`, 'failed');
  }
  const message =
    stoppedBy === 'time' || stoppedBy === 'interrupt'
      ? 'The run ended before it had a valid schedule.'
      : 'The search found no schedule that keeps every hard reserve and limit, which does not prove that there is none.';
  return new NoScheduleError(message, 'failed');
}
