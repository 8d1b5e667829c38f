import * as z from 'zod';
import { figure, figureOrInfinite, vector, whole } from './values.ts';

/**
 * What pays for an overflow. A region's own line or interface has a number that says only in what order it came up.
 * A `loss` has no limit of its own: its constraint holds a line's flow to the one whose loss that region draws.
 */
export const element = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('tie'), index: whole }),
  z.strictObject({ kind: z.literal('interface'), index: whole }),
  z.strictObject({ kind: z.literal('own'), region: whole, index: whole }),
  z.strictObject({ kind: z.literal('loss'), region: whole, index: whole }),
]);
export type Element = z.infer<typeof element>;

/** A flow with a limit: a weighted sum of ties' flows and of regions' unnamed flows. */
export const flowSubject = z.strictObject({
  kind: z.literal('flow'),
  element,
  ties: z.array(z.strictObject({ tie: whole, weight: figure })),
  flows: z.array(z.strictObject({ region: whole, flow: whole, weight: figure })),
});
export type FlowSubject = z.infer<typeof flowSubject>;

/**
 * What a constraint couples. A reserve is held against its amount, or with `lossOf` against that region's largest loss.
 * Under tie-line coupling, the two sides of a tie agree, and each region holds part of a reserve.
 */
const subject = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('balance'), island: whole }),
  z.strictObject({ kind: z.literal('reserve'), reserve: whole, region: whole.optional(), lossOf: whole.optional() }),
  z.strictObject({ kind: z.literal('tie'), tie: whole, quantity: z.enum(['flow', 'angle']) }),
  flowSubject,
]);
export type Subject = z.infer<typeof subject>;

/**
 * A coupling constraint, equation (1c): `lowerMw <= sum of the regions' contributions <= upperMw`, in one step.
 * Its price is what a region is paid per MW of contribution: positive at the lower limit, negative at the upper.
 */
const constraint = z.strictObject({
  subject,
  step: whole,
  /** Indexes the epoch's shapes. Constraints of one subject share a shape wherever the same lines are in service. */
  shape: whole,
  lowerMw: figureOrInfinite,
  upperMw: figureOrInfinite,
  /** What a MW outside the limits costs. */
  penalty: figureOrInfinite,
  /** The price cannot pass this. It is the penalty, unless a region can undercut that or the constraint is hard. */
  priceCap: figure,
  /** The iterations aim this far inside the limits, so that what they leave over does not cross them. */
  marginMw: figure,
  /** MW per $/MW that the grid would give at its nominal weights: the constraint's natural scale. */
  nominalWeight: figure,
});
export type Constraint = z.infer<typeof constraint>;

/** A constraint's factor on every region's fixed terminals, laid out by `TerminalLayout`. `key` names it for the whole run. */
const shape = z.strictObject({ key: z.string(), factors: vector });
export type Shape = z.infer<typeof shape>;

/** Constraints `[first, first + count)`, whose prices are found together. */
const block = z.strictObject({
  first: whole,
  count: whole,
  /** `count` by `count`: the MW by which each constraint's total moves per $/MW on each constraint's price. The inverse of rho. */
  gram: vector,
  /** The regions that have a part in it. */
  regions: z.array(whole),
});
export type Block = z.infer<typeof block>;

/** One region's part of each constraint. */
export const contribution = z.strictObject({
  mw: vector,
  /** That, less its weights times the prices it used: where its linear response meets a price of 0. */
  interceptMw: vector,
});
export type Contribution = z.infer<typeof contribution>;

/** The constraints and weights under which the regions iterate for a while. */
export const epoch = z.strictObject({
  id: whole,
  constraints: z.array(constraint),
  shapes: z.array(shape),
  blocks: z.array(block),
  /** By region: its contribution when the epoch was drawn, which stands until it publishes in this epoch. None with `others`. */
  seeds: z.array(contribution),
  /** By region: those that it shares a block with. */
  neighbours: z.array(z.array(whole)),
  /** By region: the screening report whose weights it is to use. */
  screeningIds: z.array(whole),
  /** The steps in which all weights go back to nominal. */
  resetSteps: z.array(whole),
  /** The prices that clear the seeds. */
  prices: vector,
  /** Whether regions are to drop the prices that they last used, and go on from these. */
  restart: z.boolean(),
});
export type Epoch = z.infer<typeof epoch>;

/** Row prices as the regions feel them, which outlive the epoch of the constraints. The vectors run by step, then terminal. */
export const terminalPrices = z.strictObject({
  /** From the balance and reserve constraints. */
  system: vector,
  /** From the flow constraints. */
  congestion: vector,
  flows: z.array(z.strictObject({ region: whole, flow: whole, step: whole, price: figure })),
});
export type TerminalPrices = z.infer<typeof terminalPrices>;

/** Whether it has each island's balance. If not, it joins only neighbours, and gives no system price and no angles. */
export const isSystemWide = ({ constraints }: Epoch): boolean =>
  !constraints.some(({ subject }) => subject.kind === 'tie');
