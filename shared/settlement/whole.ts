/** For someone who holds the whole case: what its regions would each pay and save as the parties of a pool. */

import { InputError } from '../errors.ts';
import type { Case, Partition } from '../grid/case.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Settings, Solution } from '../grid/solution.ts';
import type { GridState } from '../grid/state.ts';
import { viewOf } from '../parties/party-result.ts';
import { scheduleOf } from '../resources/schedule-tables.ts';
import { verdictOn } from '../results/verdict.ts';
import { layoutOf } from '../study/layout.ts';
import { divideCase } from '../study/split.ts';
import { Account } from './account.ts';
import { type AloneCosts, followedBy, runAlone, type Seat, type Solve } from './alone.ts';
import { settle } from './settle.ts';
import type { Rule } from './statement.ts';
import { type SettlementTerms, termsByLoad } from './terms.ts';

type Alone = AloneCosts | { failure: string };

/** The regions of a case as they would do alone, run after run, and the statements that follow. */
export class Regions {
  private readonly terms: SettlementTerms;
  private readonly alone: Alone[];
  private readonly states: (GridState | undefined)[] = [];

  /** `grid` covers the steps that will be settled, since the shares go by its loads. */
  constructor(
    grid: Case,
    private readonly partition: Partition,
    rule: Rule,
  ) {
    if (partition.length < 2 || partition[0].automatic)
      throw new InputError('a settlement is among two regions or more, of your own choosing: give them with --regions');
    this.terms = termsByLoad(divideCase(grid, partition).owns, rule);
    this.alone = partition.map(() => ({ costs: [], penalties: [], gap: 0 }));
  }

  /** Solves each region alone on the data of one run, from where its last left it, and keeps so many of its hours, or all. */
  async follow(grid: Case, settings: Settings, solve: Solve, keptHours?: number): Promise<void> {
    const steps = keptHours === undefined ? horizonOf(grid) : (keptHours * 60) / grid.stepMinutes;
    for (const [party, seat] of this.seatsIn(grid).entries()) {
      const before = this.alone[party];
      if ('failure' in before) continue;
      const run = await runAlone(seat, settings, solve, this.states[party]);
      this.states[party] = 'states' in run ? run.states[keptHours ?? 0] : undefined;
      this.alone[party] = 'failure' in run ? run : followedBy(before, run, steps);
    }
  }

  /** The solution of the steps that were followed, with a statement for each region. */
  settled(grid: Case, solution: Solution): Solution {
    const {
      schedule,
      prices,
      summary,
      reservePrices = grid.reserves.map(() => grid.balancePenalty.map(() => 0)),
    } = solution;
    const { members, shared } = layoutOf(grid, this.partition);
    const verdict = verdictOn(grid, schedule);
    const rows = (table: Table, indices: readonly number[]) => indices.map((index) => table[index]);
    const tieFlowMw = [
      ...rows(verdict.flowMw, shared.lines),
      ...rows(schedule.dcFlowMw, shared.dcLines),
      ...rows(schedule.lossMw, shared.losses),
    ];
    const energyPrices = solution.rowPrices?.energy ?? prices[0];
    const seats = this.seatsIn(grid);
    const accounts = seats.map((seat, party) => {
      const own = members[party];
      const view = viewOf({ ...seat, seams: seat.pool, tieFlowMw, overflowMw: rows(verdict.overflowMw, own.lines) });
      const reserveMw = own.holders.map((holder) => schedule.reserveMw[holder]);
      return new Account(seat, view, {
        schedule: scheduleOf(reserveMw, (field, of) => rows(schedule[field], own[of])),
        prices: rows(prices, own.buses),
        reservePrices: rows(reservePrices, own.reserves),
        energyPrices,
      });
    });
    const books = {
      pool: seats[0].pool,
      periodSteps: horizonOf(grid),
      tieFlowMw,
      prices: seats.flatMap(({ own }, party) => own.boundary.map((bus) => prices[members[party].buses[bus]])),
      reservePrices: rows(reservePrices, shared.reserves),
      heldMw: seats.map(({ own }, party) => rows(accounts[party].verdict.heldMw, own.pooled)),
      overflows: {
        tieMw: rows(verdict.overflowMw, shared.lines),
        interfaceMw: rows(verdict.interfaceOverflowMw, shared.interfaces),
        shortfallMw: rows(verdict.shortfallMw, shared.reserves),
      },
      priceQuality: summary.priceQuality,
      gap: summary.gap,
    };
    const { awards } = settle(
      books,
      accounts.map((account, party) => ({ claim: account.claim(this.alone[party]) })),
    );
    return {
      ...solution,
      statements: accounts.map((account, party) => account.statement(this.alone[party], awards[party])),
    };
  }

  private seatsIn(grid: Case): Seat[] {
    const { shared, owns } = divideCase(grid, this.partition);
    const pool = { ...shared, settlement: this.terms };
    return owns.map((own, party) => ({ pool, party, own }));
  }
}
