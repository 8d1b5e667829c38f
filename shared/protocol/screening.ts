import * as z from 'zod';
import { flowSubject, terminalPrices } from './epoch.ts';
import { figure, figureOrInfinite, vector, whole } from './values.ts';

/** By boundary bus: the most that a contingency raises and lowers its angle, against the mean of its region's. */
const swing = z.strictObject({ riseRad: vector, fallRad: vector });
export type Swing = z.infer<typeof swing>;

/** A line of a region's own, unnamed, that another region's contingency might overload. */
const exposedLine = z.strictObject({
  element: whole,
  flow: whole,
  /** By boundary bus of its region: the flow per radian there. */
  angleFactors: vector,
  steps: z.array(z.strictObject({ step: whole, flowMw: figure, limitMw: figure, penalty: figureOrInfinite })),
});
export type ExposedLine = z.infer<typeof exposedLine>;

/** Asks every region for a screening report. */
export const screeningRequest = z.strictObject({
  id: whole,
  /** How the weights are to follow what the epoch showed: not at all, as usual, not so far down, quickly, or only upward. */
  adaptation: z.enum(['none', 'usual', 'floored', 'quick', 'rising']),
  /** The dispatch is final, so every line at its limit is wanted, not just the worst few. */
  audit: z.boolean(),
  /** By step, then boundary bus. Absent where there is nothing to screen. */
  anglesRad: vector.optional(),
  /** What the other regions' contingencies do at each bus. */
  swing: swing.optional(),
  /** By region. */
  exposed: z.array(z.array(exposedLine)),
  /** Flows that a constraint of two owners needs as terminals. */
  wanted: z.array(z.strictObject({ region: whole, flow: whole, step: whole })),
});
export type ScreeningRequest = z.infer<typeof screeningRequest>;

/** A request for a constraint. */
const limit = z.strictObject({
  subject: flowSubject,
  step: whole,
  lowerMw: figureOrInfinite,
  upperMw: figureOrInfinite,
  penalty: figureOrInfinite,
  /** By how much it is exceeded now, and the price to start from. */
  excessMw: figure,
  price: figure,
});
export type Limit = z.infer<typeof limit>;

/** A weighted sum of a region's own lines' flows: `terminal + angleFactors . its boundary angles + constantMw`. */
const unnamedFlow = z.strictObject({ id: whole, angleFactors: vector, constantMw: figure });

/**
 * A region as a small one. Its terminals in a step are its fixed ones (see `TerminalLayout`), then that step's unnamed
 * flows. Nothing here grows with its interior.
 */
export const screening = z.strictObject({
  /** That of the screening request that it answers. */
  id: whole,
  flows: z.array(unnamedFlow),
  flowsByStep: z.array(z.array(whole)),
  /** By step, terminals by terminals: the MW by which each is expected to move per $/MW at each. */
  weights: z.array(vector),
  nominalWeights: z.array(vector),
  limits: z.array(limit),
  /** Its part of each interface of the seams. */
  interfaces: z.array(z.strictObject({ index: whole, flowByStep: z.array(whole) })),
  /** What its own contingencies do at every boundary bus. */
  swing: swing.optional(),
  exposed: z.array(exposedLine),
});
export type ScreeningReport = z.infer<typeof screening>;

/** Asks every region for its term of the Lagrangian bound at these prices. */
export const boundRequest = z.strictObject({
  id: whole,
  prices: terminalPrices,
  /** Also solve units whose ramps bind as linear programs, which is slower and tighter. */
  thorough: z.boolean(),
  /** The coordinator is searching for better prices, and needs each region's response to these. */
  ascends: z.boolean().optional(),
});
export type BoundRequest = z.infer<typeof boundRequest>;
