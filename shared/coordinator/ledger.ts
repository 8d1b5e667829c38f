import type { StopCause, Trace } from '../grid/solution.ts';
import type { Agreement } from '../protocol/decision.ts';
import type { Orders, Turn } from '../protocol/orders.ts';
import type { Ports } from '../protocol/ports.ts';
import { RunStore } from '../protocol/run-store.ts';
import type { Limit, ScreeningRequest } from '../protocol/screening.ts';
import type { Terms } from '../protocol/terms.ts';

/** What a schedule comes to. One that breaks a hard rule is kept only for want of a better. */
export interface Score {
  cost: number;
  valid: boolean;
}

/** A trial of one region's change. */
export interface Trial {
  region: number;
  /** It repeats a change for a tender. */
  isLed?: boolean;
  /** The turns that are left of this pass. Absent while dispatch judges it. */
  turns?: Omit<Turn, 'id'>[];
  /** The passes so far that raised the bid for capacity, and that only looked again; and the dispatches. */
  bids: number;
  reviews: number;
  dispatches: number;
  /** By step: the grid's spare capacity when this pass began. */
  roomMw?: number[];
}

/** A change that left a shortage, to be tried again with each region as the first to cover it. */
interface Tender {
  region: number;
  span: Turn['span'];
  leaders: number[];
  /** The grid's spare capacity by step: after the last turn, and after each response that changed it. */
  roomMw: number[];
  covers: { region: number; roomMw: number[] }[];
}

/** One pass through the phases. */
interface Round {
  /** Counts from 0. */
  number: number;
  trial?: Trial;
  /** Regions that have decided anew because dispatch ran short, and by step where, while a repair is under way. */
  repaired: number[];
  troubled?: boolean[];
  /** By step: the grid's spare capacity at the last snapshot. */
  roomMw?: number[];
  /** Times that settling failed and went back to dispatch. */
  retries: number;
  /** No round is expected to follow, so its dispatch runs on until the prices are exact. A `recalled` one does only that. */
  last?: 'expected' | 'recalled';
  settling?: {
    /** The regions that have had a turn since the loss last halved, and a closing turn. */
    tried: number[];
    closed: number[];
    loss: number;
    /** Surveys of the dispatch as it now stands. */
    audits: number;
    /** What closing turns had to shed or spill, and in which steps. */
    forced?: { loss: number; steps: number[] };
  };
}

/** The coordinator's own state. */
export interface Ledger {
  orders: Orders;
  /** The epochs drawn so far, in this phase and in all. */
  phaseEpochs: number;
  epochs: number;
  /** By region, when the epoch was drawn: its iterations, and the screening report that had been read. */
  epochStart: number[];
  readScreenings: number[];
  /** Whether this epoch's screening request has been asked for, and what the next must ask. */
  screeningAsked: boolean;
  wanted: ScreeningRequest['wanted'];
  /** The constraints' own term of the bound that the regions are working on: in all, and by step for the flow constraints. */
  boundRequest?: { systemTerm: number; congestionTerms: number[]; shrunk?: boolean };
  round: Round;
  /** Rounds since the last real gain. */
  idleRounds: number;
  /** The best cost when the last round ended. */
  costBefore?: number;
  /** The trials so far, those and the tenders since the last gain, and the regions that have no change left to try. */
  trials: { count: number; idle: number; spent: number[]; tenders?: number; tender?: Tender };
  /** By step: the highest price at the last snapshot, and when the relaxation ended. */
  levels: number[];
  relaxedLevels: number[];
  /** By region: its last invocation that was seen and when, and the invocation that it was last sent, since when that is owed. */
  heard: { sequence: number; atMs: number }[];
  owed: ({ sequence: number; sinceMs: number; sentMs: number } | null)[];
  /** `priced` once it has the prices of a last round. */
  best?: Score & { priced?: boolean };
  lowerBound: number | null;
  /** The span into which the remaining phases must fit, and whether that has hurried one. */
  budget: { fromMs: number; untilMs: number };
  hurried: boolean;
  ending?: { stoppedBy: StopCause; silent: number[]; infeasible: number[] };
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

interface MonitorItems {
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
    phase: 'relax',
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

export function firstLedger({ seams: { parties }, startedAtMs, deadlineMs }: Terms): Ledger {
  return {
    orders: firstOrders(parties.length),
    phaseEpochs: 0,
    epochs: 0,
    epochStart: parties.map(() => 0),
    readScreenings: parties.map(() => 0),
    screeningAsked: false,
    wanted: [],
    round: { number: 0, repaired: [], retries: 0 },
    idleRounds: 0,
    trials: { count: 0, idle: 0, spent: [] },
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
