import type { PaperSummary, SearchName, SearchRecord, Trace } from '../grid/solution.ts';
import type { Agreement } from '../protocol/decision.ts';
import type { Epoch } from '../protocol/epoch.ts';
import type { Orders, Turn } from '../protocol/orders.ts';
import type { Ports } from '../protocol/ports.ts';
import type { Report } from '../protocol/publication.ts';
import { RunStore } from '../protocol/run-store.ts';
import type { Limit, ScreeningRequest } from '../protocol/screening.ts';
import type { Terms } from '../protocol/terms.ts';
import type { Stage } from './stage.ts';

/** What a schedule comes to. One that breaks a hard rule is kept only for want of a better. */
export interface Score {
  cost: number;
  valid: boolean;
}

/** A trial of one region's change. */
export interface Trial {
  region: number;
  /** It repeats a change for a tender, and the region that is to cover it first has yet to do so. */
  awaitsLeader?: boolean;
  /** The rounds of responses so far that raised the bid for capacity, and that only looked again; and its dispatches. */
  bids: number;
  reviews: number;
  dispatches: number;
  /** By step: the grid's spare capacity when the last round of responses began. */
  roomMw?: number[];
}

/** A change that left a shortage, to be tried again with each region as the first to cover it. */
export interface Tender {
  region: number;
  span: Turn['span'];
  leaders: number[];
  /** The grid's spare capacity by step: after the last turn, and after each response that changed it. */
  roomMw: number[];
  covers: { region: number; roomMw: number[] }[];
}

/** One way through the stages, to a schedule or until it cannot beat the best. */
export interface Pass {
  /** Counts from 0. */
  number: number;
  /** How it finds its commitments, if it does not start from the best schedule's. */
  opening?: 'sweeps' | 'first relaxation';
  /** Its cost, as estimated at the last snapshot of its dispatch. */
  costEstimate?: number;
  trial?: Trial;
  /** The regions that have decided anew because dispatch ran short. */
  repaired: number[];
  /** By step: the grid's spare capacity at the last snapshot. */
  roomMw?: number[];
  /** How often primal recovery failed, and went back to dispatch. */
  retries: number;
}

/** What the searches remember between passes. */
export interface SearchState {
  /** Those that are turned off, to measure what they are worth. */
  without: SearchName[];
  records: SearchRecord[];
  /** The one that was called last in this pass, and the regions' solves until then. */
  active?: { name: SearchName; fromSolves: number };
  /** The best cost when the last pass ended, and the passes since the last real gain. */
  costBefore?: number;
  idlePasses: number;
  /** The trials so far, those and the tenders since the last gain, and the regions that have no change left to try. */
  trials: { count: number; idle: number; spent: number[]; tenders: number; tender?: Tender };
}

/** The coordinator's own state. */
export interface Ledger {
  stage: Stage;
  orders: Orders;
  pass: Pass;
  search: SearchState;
  /** The epochs drawn so far. */
  epochs: number;
  /** By region, when the epoch was drawn: its iterations, and the screening report that had been read. */
  epochStart: number[];
  readScreenings: number[];
  /** Whether this epoch's screening has been asked for, and what the next must ask. */
  screeningAsked: boolean;
  wanted: ScreeningRequest['wanted'];
  /** The constraints' own term of the bound that the regions are working on: in all, and by step for the flow limits. */
  boundRequest?: { systemTerm: number; congestionTerms: number[]; shrunk?: number[] };
  /** While the bound is being raised: its value after each step so far. */
  ascent?: number[];
  /** By step: the highest price at the last snapshot, and when the relaxation ended. */
  levels: number[];
  relaxedLevels: number[];
  /** By region: its last invocation that was seen and when, and the one that it was last sent, since when that is owed. */
  heard: { sequence: number; atMs: number }[];
  owed: ({ sequence: number; sinceMs: number; sentMs: number } | null)[];
  /** `priced` once it has been through the stage of that name. */
  best?: Score & { priced?: boolean };
  lowerBound: number | null;
  /** The span into which the remaining stages must fit, and whether that has hurried one. */
  budget: { fromMs: number; untilMs: number };
  hurried: boolean;
  paper?: PaperSummary;
  convergence: Trace['convergence'];
}

/** What the coordinator keeps of an earlier run. */
export interface WarmPrices {
  energy: number[];
  /** By pooled reserve. */
  reserves: number[][];
  /** Ties, intact (`lost` is -1) or under another tie's loss. */
  ties: { line: number; lost: number; step: number; price: Limit['price'] }[];
}

/** One iteration of a group of regions, in pricing. */
export interface Answer {
  /** Its members' iterations so far, their contribution to each constraint, their cost and each one's price error. */
  iterations: number;
  mw: Float64Array;
  cost: number;
  errors: NonNullable<Report['priceError']>[];
  /** Its share of the last blend, and the later answers since it had one. */
  share?: number;
  idle: number;
}

/** What the bundle method works on. */
export interface Bundle {
  /** By group, the latest last. */
  groups: Answer[][];
  /** Its best prices, its step as a multiple of ADMM's, and the dual value that it expects of the last. */
  climb?: { centre: Float64Array; stride: number; expected: number };
}

/** Those that bear on one `Lot`. */
export interface Answers extends Bundle {
  /** They hold for this pass, and for these constraints, from that epoch on. */
  pass: number;
  constraints: string;
  fromEpochId: number;
  prices: { epochId: number; prices: Float64Array }[];
  /** Its prices have passed their test, and stand while the bundle method steers the other lots'. */
  havePassed?: boolean;
}

/** The prices that the regions are answering for the bound, and their earlier answers, on the constraints of these `names`. */
export interface Ascent {
  trial: Pick<Epoch, 'constraints' | 'shapes' | 'prices'>;
  names: string[];
  bundle: Bundle;
}

interface MonitorItems {
  ascent: Ascent;
  answers: Answers[];
  ledger: Ledger;
  /** `terminalMw` is each region's last report of it, from which a pool can stand in for one that is absent. */
  best: Score & { agreement: Agreement; terminalMw: Float64Array[][] };
  warm: WarmPrices;
}

export type CoordinatorStore = RunStore<MonitorItems>;

export const coordinatorStore = (
  runId: string,
  ports: Pick<Ports, 'store'> & Partial<Pick<Ports, 'cache'>>,
): CoordinatorStore => new RunStore<MonitorItems>(runId, ports, 'monitor');

export function firstOrders(regionCount: number): Orders {
  return {
    version: 1,
    stage: 'open',
    epochId: 0,
    screeningId: 0,
    boundId: 0,
    sweep: 0,
    commands: Array.from({ length: regionCount }, () => ({ kind: 'relax' })),
    softness: 1,
    interrupted: false,
    stopped: false,
    residualMw: 0,
    gap: null,
  };
}

export const newPass = (number: number, more: Partial<Pass> = {}): Pass => ({
  number,
  repaired: [],
  retries: 0,
  ...more,
});

export function firstLedger(
  { seams: { parties }, startedAtMs, deadlineMs }: Terms,
  without: SearchName[] = [],
): Ledger {
  return {
    stage: { name: 'open' },
    orders: firstOrders(parties.length),
    pass: newPass(0),
    search: { without, records: [], idlePasses: 0, trials: { count: 0, idle: 0, spent: [], tenders: 0 } },
    epochs: 0,
    epochStart: parties.map(() => 0),
    readScreenings: parties.map(() => 0),
    screeningAsked: false,
    wanted: [],
    levels: [],
    relaxedLevels: [],
    heard: parties.map(() => ({ sequence: 0, atMs: startedAtMs })),
    owed: parties.map(() => null),
    lowerBound: null,
    budget: { fromMs: startedAtMs, untilMs: deadlineMs },
    hurried: false,
    convergence: [],
  };
}

/** The best valid schedule's cost. */
export const bestCost = ({ best }: Pick<Ledger, 'best'>): number | null => (best?.valid ? best.cost : null);
