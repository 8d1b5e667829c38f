/** What a settlement says, as results and plans hold it. All amounts are in $, and a payment is positive where it is received. */
import type { GridState } from '../grid/state.ts';

export const RULES = ['prices', 'savings'] as const;
export type Rule = (typeof RULES)[number];

export const PAYMENT_PARTS = ['energyPayment', 'reservePayment', 'contractPayment', 'topUp'] as const;

/** `payment` is the sum of the parts. */
export type Payments = Record<(typeof PAYMENT_PARTS)[number] | 'payment', number>;

export interface Figures extends Payments {
  /** Null, like the benefit, if the run alone failed. Its penalties are part of it. */
  aloneCost: number | null;
  alonePenalties: number | null;
  /** In the pool: its own, and its part of what ties cost and pooled reserves lack. */
  cost: number;
  /** The cost, less the payment. */
  netCost: number;
  benefit: number | null;
}

export const START_REASONS = ['must-run', 'paid', 'reserve', 'line', 'minimum time', 'load'] as const;
export type StartReason = (typeof START_REASONS)[number];

export interface UnitAccount {
  name: string;
  /** For energy and reserve, at its own bus's prices. */
  revenue: number;
  cost: number;
  /** What those prices leave uncovered. */
  loss: number;
  /** Steps count from 1. */
  starts: { step: number; reason: StartReason; why: string }[];
}

export interface Statement extends Figures {
  formatVersion: 1;
  party: string;
  /** The one that was applied. */
  rule: Rule;
  share: number;
  /** The part of `cost` that is not in the party's own result. */
  sharedCost: number;
  /** With what each payment rests on besides the party's own result, by step: the price at the far end, and what all hold. */
  ties: { name: string; neighbour: string; payment: number; farPrice: number[] }[];
  reserves: { name: string; payment: number; totalMw: number[] }[];
  contracts: { name: string; neighbour: string; payment: number }[];
  units: UnitAccount[];
  /** The parties whose saving is not known. */
  missing: string[];
  notes: string[];
  /** Among parties: what each lodged before the run, and this one's salt. */
  digests?: Record<string, string>;
  salt?: string;
  /** In an hourly pool: what is booked for each hour, if this is the last plan that covers it. */
  hours?: (Figures & { from: string })[];
}

export interface PoolFigures {
  /** The costs alone, less the pool's. Null if a party's is missing. */
  saving: number | null;
  parties: Record<string, Payments>;
}

export interface Transfer {
  from: string;
  to: string;
  amount: number;
}

/** The coordinator's side. */
export interface PoolStatement extends PoolFigures {
  formatVersion: 1;
  rule: Rule;
  transfers: Transfer[];
  missing: string[];
  notes: string[];
  digests: Record<string, string>;
  hours?: (PoolFigures & { from: string })[];
}

/** In an hourly pool: how a party's units would stand alone, at the start of each hour from this one. */
export interface AloneCourse {
  from: string;
  states: GridState[];
}
