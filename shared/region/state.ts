import type { LineState } from '../admm/overloads.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { Party } from '../grid/seams.ts';
import type { WatchedLine } from '../grid/solution.ts';
import type { Change } from '../model/changes.ts';
import type { Dispatch } from '../model/region.ts';
import type { Shadows } from '../model/shadows.ts';
import type { Basis } from '../model/solver.ts';
import type { Cache, Reader } from '../protocol/ports.ts';
import type { LoneSearch, Publication, Report } from '../protocol/publication.ts';
import { RunReader } from '../protocol/run-store.ts';
import type { ScreeningReport } from '../protocol/screening.ts';
import type { StageName } from '../protocol/stages.ts';
import type { OwnFlow } from './terminals.ts';

/** What a region keeps of an earlier run: its own schedule, which need not be valid, and the lines that it watched. */
export interface RegionWarmStart {
  schedule: Schedule;
  lines: WatchedLine[];
}

/** A region's place in the iteration. Each vector is by point. */
export interface Iterate {
  pointMw: Float64Array;
  /** The coupling's prices that it last used. */
  prices: Float64Array;
  /** Its own marginal costs there. */
  marginalCosts: Float64Array;
  basis?: Basis;
}

/** A visible line in some state or, with `line` past the last of those, one of the region's own interfaces. */
export type Overload = LineState & { excessMw: number; price?: number };

/** A dispatch, named by the iteration that made it. */
export interface Solved {
  id: number;
  dispatch: Dispatch;
  stage?: StageName;
  /** The prices of the region's own constraints. */
  ownPrices: Float64Array;
  shadows?: Shadows;
  /** By how much it and the neighbours' values that it read miss the coupling constraints. */
  residualMw?: number;
  priceError?: Report['priceError'];
  /** Its cost and validity, worked out once when the iteration is recorded. */
  appraisal?: Pick<Report, 'cost' | 'valid'>;
}

/** The numbers by which others know a region's lines. Both lists only grow. */
export interface Aliases {
  flows: OwnFlow[];
  /** Lines and interfaces, numbered as in `Overload`. */
  elements: number[];
}

export interface Trials {
  /** By change: the best schedule on which it was last tried. */
  tried: Record<string, number>;
  /** The change that it holds now, the last that it tried, and the regret of the next. */
  forced?: Change;
  last?: Change;
  nextRegret: number;
}

/** What a region carries from one sweep to the next. */
export interface Sweeping {
  /** By step: what a MW of running capacity earns, and the sweeps for which the grid has now been short of it. */
  capacityPrices: Float64Array;
  shortSweeps: Float64Array;
  /** By step and reserve: its opportunity cost. */
  reserveCosts: Float64Array;
  /** Of the resources that are in no merit order. */
  rest?: Iterate;
}

export type LoneStage = 'relax' | 'search' | 'mend' | 'prove' | 'price';

/** With its case, all that an iteration needs. */
export interface RegionState {
  publication: Publication;
  iterate: Iterate;
  /** The epoch that it has entered, and its weights there. */
  epochId: number;
  weights: Float32Array;
  /** The weights of the screening reports that an epoch may still choose, the latest last. */
  proposed: { id: number; weights: Float32Array }[];
  /** Its latest screening report but for the matrices. */
  findings?: Omit<ScreeningReport, 'weights' | 'nominalWeights'>;
  aliases: Aliases;
  current?: Solved;
  /** Its part of the best schedule. */
  kept?: Solved;
  /** Its statuses and prices when the first relaxation ended. */
  relaxed?: { status: Float64Array; prices: Float64Array; shadows?: Shadows };
  /** Set while `current` comes from a sweep, and so is no part of any schedule. */
  sweep?: Sweeping;
  trial?: Trials;
  /** The change that it holds for the reversal of this id, with the status that it sets, and the units reversed so far. */
  reversal?: { id: number; held?: Change & { on: boolean }; units: number[] };
  /** Sums since the epoch began, by point: what it moved, and what its weight expected. */
  travel?: { movedMw: Float32Array; expectedMw: Float32Array };
  /** Under the paper's method, by constraint: its own multipliers, and its neighbours' values when it last solved. */
  paper?: { multipliers: Float64Array; heardMw: Float64Array; hasConverged?: boolean };
  bound?: Report['bound'];
  alone?: LoneSearch & { stage: LoneStage; watched: Overload[]; relaxedPrices?: Float64Array; hurried?: boolean };
  /** Its spells of computing and its iterations, as `history.ts` lays them out. */
  spells: Float64Array;
  history: Float64Array;
  communicationMs: number;
}

interface PrivateItems {
  case: { party: Party; warm?: RegionWarmStart };
  state: RegionState;
}

export type RegionReader = RunReader<PrivateItems>;

export const regionReader = (runId: string, ports: { store: Reader; cache?: Cache }): RegionReader =>
  new RunReader<PrivateItems>(runId, ports, 'private');

/** The dispatch of that iteration, if the region still has it. */
export const solvedAt = ({ current, kept }: RegionState, id: number | undefined): Solved | undefined =>
  [kept, current].find((solved) => solved && solved.id === id);
