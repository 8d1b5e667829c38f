import type { Statement } from '../settlement/statement.ts';
import type { Scenario } from './scenarios.ts';
import type { Schedule, Table } from './schedule.ts';

export type Phase = 'relax' | 'commit' | 'dispatch' | 'settle';

/** How a run is asked to solve. A result records them. */
export interface Settings {
  mode: 'async' | 'sync' | 'central';
  coupling: 'shared' | 'tie-line';
  /** `paper` is Algorithm 1 of Ramanan et al., in which no region makes more than `maxIterations`. */
  method?: 'tieline' | 'paper';
  maxIterations?: number;
  contingencies: 'on' | 'off';
  /** Stop early once the proven gap is this small. */
  gap: number;
  /** The proven gap at which a search over several regions stops trying for a cheaper schedule. */
  searchGap?: number;
  timeLimitSeconds: number;
  seed: number;
  /** A delay in each iteration of half the regions, between its read and its write; 0 for none. */
  slowHalfSeconds: number;
  /** The mean of a further delay that every region draws at random for each iteration. */
  jitterSeconds?: number;
  /** Overrides of the primal threshold (MW), the change threshold (MW) and the balance penalty ($/MW per MW). */
  alpha?: number;
  beta?: number;
  rho?: number;
}

/** A unit or line that is out from `fromStep` up to, but not including, `untilStep`. Steps count from 0. */
export interface StepOutage {
  kind: 'generator' | 'line';
  name: string;
  fromStep: number;
  untilStep: number;
}

/** How the solved case differs from the file it came from. A result records this, and `verify` judges by it. */
export interface Amendments {
  outages: StepOutage[];
  /** Hard reserves that turned soft, at the power balance penalty, because an outage made them impossible. */
  softenedReserves: string[];
  /** Hard energy limits that turned soft likewise, or because too much of a period was gone. */
  softenedLimits?: string[];
  /** In a replay: cyclic stores start from their initial level and need not end there, and a last period goes on. */
  openCycles?: boolean;
  /** Stores whose minimum levels are lifted from the first outage on, because it put them out of reach. */
  easedStores?: string[];
  /** In a plan with scenarios: so many first steps get one dispatch. */
  sharedSteps?: number;
  /** In a replay of a case with scenarios: the hours that were kept had the mean of their data. */
  meanOfScenarios?: boolean;
}

export interface RegionSummary {
  name: string;
  iterations: number;
  computeSeconds: number;
  communicationSeconds: number;
  idleSeconds: number;
}

export const STOP_CAUSES = ['gap', 'no-gain', 'time', 'interrupt', 'silent-region'] as const;

export type StopCause = (typeof STOP_CAUSES)[number];

/** Where the paper's algorithm stopped, before its commitments were balanced. */
export interface PaperSummary {
  /** Whether both of its phases ended with every region converged. */
  converged: boolean;
  /** Of the region that made most. */
  iterations: number;
  seconds: number;
  /** The regions' own costs. They are those of no schedule while a mismatch remains. */
  cost: number;
  /** In the worst step: the most by which the two sides of one tie differ on its flow, and the sum of that over all ties. */
  mismatchMw: number;
  imbalanceMw: number;
}

/** `exact` prices have passed the engine's test of being the duals of the schedule's commitments. */
export const PRICE_QUALITIES = ['exact', 'rough'] as const;

export type PriceQuality = (typeof PRICE_QUALITIES)[number];

/** What the scenarios were worth. Each is an expected cost, and null if its run found no schedule. */
export interface Comparison {
  /** With the commitments that are best for the mean of the scenarios. */
  meanForecastCost: number | null;
  /** With each scenario committed for by itself, as if it were known. */
  perfectForesightCost: number | null;
  /** The widest proven gap of the runs behind those two. */
  gap: number | null;
}

export interface Summary extends Amendments {
  formatVersion: 1;
  status: 'converged' | 'time-limit' | 'degraded' | 'infeasible';
  /** Why the search ended. Absent from a replay of many runs, and from a result that does not say. */
  stoppedBy?: StopCause;
  /** With scenarios it is the expected cost, and the bound and the gap are those of that. */
  cost: number;
  scenarios?: (Scenario & { cost: number })[];
  comparison?: Comparison;
  /** Null where nothing is proven, as for a replay of many runs. */
  lowerBound: number | null;
  gap: number | null;
  /** Absent from a result of release 0.1, whose prices were not tested. */
  priceQuality?: PriceQuality;
  paper?: PaperSummary;
  seconds: number;
  asynchrony: number;
  regions: RegionSummary[];
  /** Only if the user gave no regions, so that they were chosen by the grid's size. */
  automaticRegions?: boolean;
  warnings: string[];
  settings: Settings;
  /** Only among parties: the run, and in one party's result its name and its net revenue over the ties. */
  runId?: string;
  party?: string;
  tieRevenue?: number;
}

export const SEARCH_NAMES = [
  'round',
  'relaxation',
  'reversal',
  'trial',
  'review',
  'tender',
  'spike repair',
  'shortage repair',
  'retry repair',
  'refinement',
] as const;

export type SearchName = (typeof SEARCH_NAMES)[number];

/** What one search for a cheaper schedule did in a run. */
export interface SearchRecord {
  name: SearchName;
  calls: number;
  /** The regions' solves from each call until the next search's, or the end of that pass. */
  solves: number;
  /** The $ by which the best schedule became cheaper in those. A first schedule is no gain. */
  gain: number;
}

/** One iteration of one region. The residuals are as it saw them, and the objective is its own cost in $. */
export type IterationRecord = [
  stage: string,
  seconds: number,
  primalResidualMw: number,
  dualResidualMw: number,
  objective: number,
];

/** The course of a run, in seconds from its start. */
export interface Trace {
  /** Bus names by region, in the order of `Summary.regions`. */
  regionBuses: string[][];
  convergence: { seconds: number; phase: Phase; residualMw: number; cost: number | null; bound: number | null }[];
  /** By region: one `[start, end]` for each spell of computing. */
  timeline: [number, number][][];
  /** By region, in order. Absent from a result of release 0.1. */
  iterations?: IterationRecord[][];
  /** Those that were called. Absent from a party's result, and from one of release 0.1. */
  searches?: SearchRecord[];
}

/** A line limit that a run had to enforce, by name so that it outlives a change of the case. */
export interface WatchedLine {
  line: string;
  /** The line whose outage the limit guards against; absent for the intact grid. */
  lost?: string;
  step: number;
  /** $/MW, positive where the limit binds from source to target. */
  price: number;
}

/** The prices of the coupling rows, which a later run can start from. */
export interface RowPrices {
  /** $/MW before congestion, by step. */
  energy: number[];
  reserves: { name: string; price: number[] }[];
  lines: WatchedLine[];
}

/** A checked schedule with all that is known about it. */
export interface Solution {
  schedule: Schedule;
  /** $/MW by bus. */
  prices: Table;
  /** $/MW by reserve: each requirement's own price. Holding a reserve also earns those of its ancestors. */
  reservePrices?: Table;
  summary: Summary;
  trace?: Trace;
  rowPrices?: RowPrices;
  /** By thermal unit: its status in the relaxation. A refinement reads it, and no result stores it. */
  relaxedOn?: Table;
  /** Only in one party's part of a schedule. */
  ties?: TieTrade[];
  /** Once it is settled: that party's statement, or each region's. */
  statements?: Statement[];
}

/** A tie as one of its two parties sees it. */
export interface TieTrade {
  name: string;
  neighbour: string;
  /** The party's own bus, and the flow out of it. */
  bus: number;
  exportMw: number[];
  /** The export at that bus's price: negative where the party pays. */
  revenue: number[];
}

/** A guess to start from, on the steps and elements of the case to be solved. It need not be valid. */
export interface WarmStart {
  schedule: Schedule;
  rowPrices: RowPrices;
}

export interface Progress {
  phase: Phase;
  residualMw: number;
  seconds: number;
  /** The best valid schedule and the best bound so far. */
  cost: number | null;
  lowerBound: number | null;
  /** For a party, which is told neither of those: the proven gap between them. */
  gap?: number | null;
  /** `changeMw` is how far the region's last iteration moved its boundary values. */
  regions: { name: string; iterations: number; changeMw?: number }[];
}
