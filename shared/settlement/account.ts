/** A party's side: what it claims to have saved, and its statement from the coordinator's answer. */

import { sum } from '../admm/vectors.ts';
import type { Case } from '../grid/case.ts';
import { dcTiesFrom } from '../grid/public-grid.ts';
import { expected, horizonOf } from '../grid/scenarios.ts';
import type { Solution } from '../grid/solution.ts';
import { formatTime, HOUR_MS } from '../operations/time.ts';
import type { Member } from '../parties/party-output.ts';
import { amendSeams } from '../parties/seams-file.ts';
import type { Award, Claim } from '../protocol/settlement.ts';
import { percent } from '../report/format.ts';
import { verdictOn } from '../results/verdict.ts';
import type { Verdict } from '../verify/check.ts';
import type { AloneCosts, Seat } from './alone.ts';
import { byPeriod, toDollars } from './cents.ts';
import { partsIn } from './market.ts';
import type { Figures, Statement } from './statement.ts';
import { sharesOf } from './terms.ts';
import { type Priced, unitAccounts } from './units.ts';

/** A cost alone that is proven no nearer than this is worth a note. */
const NOTED_GAP = 0.001;

export class Account {
  readonly periodSteps: number;
  readonly verdict: Verdict;
  private readonly ownCents: number[];

  /** `view` is the case that the party's part is checked on. An hourly pool's plan begins at `fromMs`. */
  constructor(
    readonly seat: Seat,
    private readonly view: Case,
    private readonly priced: Priced,
    private readonly fromMs?: number,
  ) {
    this.periodSteps = fromMs === undefined ? horizonOf(view) : 60 / view.stepMinutes;
    this.verdict = verdictOn(view, priced.schedule);
    this.ownCents = byPeriod(expected(view, this.verdict.stepCosts), this.periodSteps);
  }

  /** Of a party's own part of a run among parties. */
  static of(
    { seams, party, own, settings }: Member,
    part: { grid: Case; solution: Solution },
    fromMs?: number,
  ): Account {
    const { grid, solution } = part;
    const priced = { ...solution, energyPrices: solution.rowPrices?.energy ?? solution.prices[0] };
    return new Account({ pool: amendSeams(seams, settings), party, own }, grid, priced, fromMs);
  }

  claim(alone: AloneCosts | { failure: string }): Claim {
    const { pool, party, own } = this.seat;
    const { ownCents } = this;
    const ownBus = (bus: number) => own.boundary[pool.partition[party].buses.indexOf(bus)];
    return {
      savingCents:
        'costs' in alone ? byPeriod(alone.costs, this.periodSteps).map((cents, at) => cents - ownCents[at]) : null,
      sourcePrices: dcTiesFrom(pool, party).map((line) => this.priced.prices[ownBus(pool.grid.dcLines[line].from)]),
    };
  }

  statement(alone: AloneCosts | { failure: string }, award: Award, salt?: string): Statement {
    const { seat, fromMs, ownCents } = this;
    const inCents = (dollars: number[]) => byPeriod(dollars, this.periodSteps);
    const [aloneCents, penaltyCents] = 'costs' in alone ? [alone.costs, alone.penalties].map(inCents) : [];
    const figuresIn = (periods: number[], topUp: number): Figures => {
      const total = (cents: readonly number[]) => sum(periods.map((period) => cents[period]));
      const [energy, reserve, contract] = [0, 1, 2].map((part) => sum(periods.map((at) => partsIn(award, at)[part])));
      const [cost, payment] = [total(ownCents) + total(award.sharedCents), energy + reserve + contract + topUp];
      return {
        aloneCost: aloneCents ? toDollars(total(aloneCents)) : null,
        alonePenalties: penaltyCents ? toDollars(total(penaltyCents)) : null,
        cost: toDollars(cost),
        energyPayment: toDollars(energy),
        reservePayment: toDollars(reserve),
        contractPayment: toDollars(contract),
        topUp: toDollars(topUp),
        payment: toDollars(payment),
        netCost: toDollars(cost - payment),
        benefit: aloneCents ? toDollars(total(aloneCents) - cost + payment - contract) : null,
      };
    };
    const paid = <Line extends { cents: number[] }>({ cents, ...line }: Line) => ({
      ...line,
      payment: toDollars(sum(cents)),
    });
    return {
      formatVersion: 1,
      party: seat.pool.partition[seat.party].name,
      rule: award.rule,
      share: sharesOf(seat.pool)[seat.party],
      ...figuresIn([...ownCents.keys()], award.topUpCents),
      sharedCost: toDollars(sum(award.sharedCents)),
      missing: award.missing,
      notes: [...award.notes, ...aloneNotes(alone)],
      ties: award.ties.map(paid),
      reserves: award.reserves.map(paid),
      contracts: award.contracts.map(paid),
      units: unitAccounts(this.view, this.priced, this.verdict),
      ...(salt && { salt, digests: Object.fromEntries(award.digests.map(({ party, digest }) => [party, digest])) }),
      ...(fromMs !== undefined && {
        hours: award.bookedTopUpCents.map((topUp, h) => ({
          from: formatTime(fromMs + h * HOUR_MS),
          ...figuresIn([h], topUp),
        })),
      }),
    };
  }
}

function aloneNotes(alone: AloneCosts | { failure: string }): string[] {
  if ('failure' in alone) return [`This party has no cost alone, and so no benefit to show. ${alone.failure}`];
  if (alone.gap !== null && alone.gap <= NOTED_GAP) return [];
  const proof = alone.gap === null ? 'not proven' : `proven only within ${percent(alone.gap)}`;
  return [`The cost alone is ${proof}, so the benefit may be overstated.`];
}
