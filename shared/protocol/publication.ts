import * as z from 'zod';
import { contribution } from './epoch.ts';
import { STAGE_NAMES } from './stages.ts';
import { figure, phase, vector, whole } from './values.ts';

/** What a region tells its neighbours and the coordinator. */
export const publication = z.strictObject({
  /** Its last invocation, and the last that wrote a report. */
  sequence: whole,
  reportId: whole,
  /** In all, and in the epoch of `epochId`. */
  iterations: whole,
  epochIterations: whole,
  /** It has stopped re-enqueueing itself, and the coordinator must send its next message. */
  parked: z.boolean(),
  /** What it has acted on. */
  opened: z.boolean(),
  epochId: whole,
  screeningId: whole,
  boundId: whole,
  sweep: whole,
  commandId: whole,
  turnId: whole,
  /** In the epoch of `epochId`. */
  contribution: contribution.optional(),
  /** By step: what its running units could add in all. */
  spareMw: vector.optional(),
  /** In sync mode: those two as they stood at the barrier, for a neighbour that has yet to act on the same orders. */
  before: z
    .strictObject({ ordersVersion: whole, contribution: contribution.optional(), spareMw: vector.optional() })
    .optional(),
  /** Grows whenever the contribution changes by enough to matter. */
  revision: whole,
  /** By region: the revision that it last read. */
  seen: z.array(whole),
  /** How far its last iteration moved its contribution, with each constraint scaled to a balance constraint. */
  changeMw: figure.nonnegative(),
  /** Under the paper's method: the phase of its last iteration, and whether that passed its own tests by α and β. */
  local: z.strictObject({ stage: z.enum(STAGE_NAMES), hasConverged: z.boolean() }).optional(),
  /** It has proven that its own rules cannot all hold. Which ones, it tells only its operator. */
  infeasible: z.boolean(),
});
export type Publication = z.infer<typeof publication>;

/** The search of a region that has nobody to trade with. */
const loneSearch = z.strictObject({
  phase,
  residualMw: figure,
  best: z.strictObject({ id: whole, cost: figure, isPriced: z.boolean() }).optional(),
  bound: figure.optional(),
  /** Set once it has ended: whether it ran its course. */
  complete: z.boolean().optional(),
});
export type LoneSearch = z.infer<typeof loneSearch>;

/** A region's terminals if it took a bound request's prices: the fixed ones by step, and its flows in the request's order. */
const response = z.strictObject({ terminalMw: z.array(vector), flowMw: vector });
export type PriceResponse = z.infer<typeof response>;

/** What a region tells the coordinator alone. */
export const report = z.strictObject({
  id: whole,
  /** Its iteration count, which also names its dispatch. */
  iterations: whole,
  /** By step, on the terminals of this screening report: its value, and the screening report's weights times the prices that it last used. */
  screeningId: whole,
  terminalMw: z.array(vector),
  pullMw: z.array(vector),
  /** Its total, with what its local reserves lack at their penalties, and whether its hard ones are met. */
  cost: figure,
  valid: z.boolean(),
  /** The size of its largest unit whose status is fractional, rounded up to a power of two; 0 if there is none. */
  undecidedMw: figure.nonnegative(),
  /** By step, rounded: its highest price of either sign, and the 4-norm of its prices by weight, which ranks it for a repair. */
  levels: vector,
  stakes: vector,
  /** In pricing, rounded: the most by which its marginal cost differs from its price in that epoch, as a share of that. */
  priceError: z
    .strictObject({
      epochId: whole,
      share: figure,
      /** Where scenarios are priced apart: that share in each, and each one's part of its cost. */
      scenarios: z.array(z.strictObject({ share: figure, cost: figure })).optional(),
    })
    .optional(),
  /** Its term of the bound, or by step the factor by which congestion prices must first shrink, lest a bus be paid to spill. */
  bound: z
    .union([
      z.strictObject({ boundId: whole, term: figure, response: response.optional() }),
      z.strictObject({ boundId: whole, shrink: vector }),
    ])
    .optional(),
  trial: z
    .strictObject({
      /** The first and the last step of a change that it holds for a trial, which its contribution shows too. */
      forced: z.tuple([whole, whole]).optional(),
      /** The regret of the change that it would force next, to the nearest power of 4. */
      nextRegret: figure,
    })
    .optional(),
  alone: loneSearch.optional(),
});
export type Report = z.infer<typeof report>;
