import * as z from 'zod';
import type { Seams } from '../grid/seams.ts';
import type { Settings } from '../grid/solution.ts';
import type { Limits } from './ports.ts';
import { figure, vector, whole } from './values.ts';

/** What stays fixed for a run. The seams and the settings come from the coordinator's own files, by their readers. */
export const terms = z.strictObject({
  formatVersion: whole,
  seams: z.custom<Seams>(),
  settings: z.custom<Settings>(),
  limits: z.custom<Limits>(),
  /** On the coordinator's clock. */
  startedAtMs: figure,
  deadlineMs: figure,
  /** Whether it starts from an earlier run's prices and commitments. */
  warm: z.boolean(),
  /** Whether it ends with its first valid schedule, since a refinement follows. */
  oneRound: z.boolean(),
  /** By region: the delay that an experiment adds to each of its iterations. */
  delaysMs: z.array(figure),
});
export type Terms = z.infer<typeof terms>;

/** A region's network as its boundary buses see it, for one set of lines in service (Kron reduction). */
const equivalent = z.strictObject({
  /** Between each pair of boundary buses, row by row. */
  susceptance: vector,
  /** By boundary bus: what its phase shifters inject there. */
  shiftMw: vector,
});

/** A region's first word. Its totals are rounded, so that none is a unit's or a bus's own figure. */
export const opening = z.strictObject({
  equivalents: z.array(equivalent),
  /** By step: which of those holds. */
  equivalentByStep: z.array(whole),
  loadMw: vector,
  capacityMw: figure.nonnegative(),
  /** A typical marginal cost in $/MW, to the nearest 19%; 0 if it has none. */
  priceScale: figure.nonnegative(),
  /** Whether it has limits of its own to screen, and contingencies of its own. */
  hasLimits: z.boolean(),
  hasContingencies: z.boolean(),
  /** Whether it decides its commitments quickly enough to take part in many trials. */
  decidesQuickly: z.boolean(),
});
export type Opening = z.infer<typeof opening>;

/** The openings of all regions, and the scales that follow from them. */
export const system = z.strictObject({
  openings: z.array(opening),
  loadMw: vector,
  meanLoadMw: figure,
  priceScale: figure,
  /** Only with scenarios, by step: its probability over that of equal ones. Its prices are so many times the usual. */
  likelihoods: vector.optional(),
  /** The MW by which supply is expected to grow per $/MW: the inverse of rho. */
  weight: figure,
  /** By region: its share of the capacity. */
  shares: z.array(figure),
  /** Whether any line or interface has a limit. */
  hasLimits: z.boolean(),
  /** See `admm/size.ts`. */
  size: z.strictObject({ hasManyRegions: z.boolean(), suitsTrials: z.boolean() }),
});
export type System = z.infer<typeof system>;
