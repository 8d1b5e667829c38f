/** What a party is paid at the pool's prices and under its contracts, and its part of the costs that are no one party's. */

import { sum } from '../admm/vectors.ts';
import { exportsMw, ownTies, regionsByBus, tiesOf } from '../grid/public-grid.ts';
import { expected, horizonOf } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { Award } from '../protocol/settlement.ts';
import { byPeriod } from './cents.ts';
import { contractedMw, deliveredMw, type PoolGrid, reserveShare, sharesOf } from './terms.ts';

/** The public side of a schedule. Prices are those of a MW for one step. */
export interface Market {
  /** With its outages applied. */
  pool: PoolGrid;
  periodSteps: number;
  /** As `sourceFlowsMw` gives it. */
  tieFlowMw: Table;
  /** By bus of the pool, and by pooled reserve. */
  prices: Table;
  reservePrices: Table;
  totalHeldMw: Table;
}

export type Lines = Pick<Award, 'ties' | 'reserves' | 'contracts'>;

/** In cents: for energy, for reserve, and under contracts. */
export const partsIn = ({ ties, reserves, contracts }: Lines, period: number): number[] =>
  [ties, reserves, contracts].map((lines) => sum(lines.map(({ cents }) => cents[period])));

/** `heldMw` is what the party holds, by pooled reserve. */
export function linesOf(market: Market, party: number, heldMw: Table): Lines {
  const { pool, periodSteps, prices, reservePrices, totalHeldMw } = market;
  const { grid, settlement } = pool;
  const inCents = (dollars: number[]) => byPeriod(expected(grid, dollars), periodSteps);
  const own = ownTies(pool, party);
  const signed = (dollars: number[], sells: boolean) => inCents(dollars).map((cents) => (sells ? cents : 0 - cents));
  return {
    ties: own.map(({ name, neighbour, tie, isSource }) => {
      const { from, to } = tiesOf(grid)[tie];
      const cents = signed(energyValue(market, tie), isSource);
      return { name, neighbour, cents, farPrice: prices[isSource ? to : from] };
    }),
    reserves: grid.reserves.map(({ name }, k) => {
      const share = reserveShare(pool, k, party);
      const dollars = reservePrices[k].map((price, t) => price * (heldMw[k][t] - share * totalHeldMw[k][t]));
      return { name, cents: inCents(dollars), totalMw: totalHeldMw[k] };
    }),
    contracts: settlement.contracts.flatMap((contract) => {
      const end = own.find(({ tie }) => tie === contract.tie);
      const dollars = deliveredMw(grid, contract).map(
        (mw, t) => (mw * contract.pricePerMwh[t % horizonOf(grid)] * grid.stepMinutes) / 60,
      );
      return end ? [{ name: contract.name, neighbour: end.neighbour, cents: signed(dollars, end.isSource) }] : [];
    }),
  };
}

/** By step: the mean of what leaves at the source's price and what arrives at the target's, beyond the contracts. */
function energyValue({ pool, tieFlowMw, prices }: Market, tie: number): number[] {
  const link = tiesOf(pool.grid)[tie];
  const efficiency = 'efficiency' in link ? link.efficiency : 1;
  const { soldMw, boughtMw } = contractedMw(pool, tie);
  const [leavingMw, returningMw] = [1, -efficiency].map((share) => exportsMw(pool.grid, tieFlowMw, { tie, share }));
  return leavingMw.map(
    (mw, t) => ((mw - soldMw[t]) * prices[link.from][t] - (returningMw[t] + boughtMw[t]) * prices[link.to][t]) / 2,
  );
}

/** By AC tie, by shared interface, and by pooled reserve what that lacks. */
export interface Overflows {
  tieMw: Table;
  interfaceMw: Table;
  shortfallMw: Table;
}

/** In cents, by period. Shortfalls and interfaces go by shares, a tie's overflow half to each end, and a DC tie's cost to its source. */
export function sharedCosts(market: Market, overflows: Overflows, party: number): number[] {
  const { pool, periodSteps, tieFlowMw } = market;
  const { lines, dcLines, reserves, interfaces, balancePenalty } = pool.grid;
  const partyOf = regionsByBus(pool.partition);
  const share = sharesOf(pool)[party];
  const isOwn = (bus: number) => Number(partyOf[bus] === party);
  const dollars = balancePenalty.map((_, t) =>
    sum([
      ...reserves.map(
        (one, k) => reserveShare(pool, k, party) * charge(overflows.shortfallMw[k][t], one.shortfallPenalty[t]),
      ),
      ...interfaces.map((one, at) => share * charge(overflows.interfaceMw[at][t], one.overflowPenalty[t])),
      ...lines.map(
        (tie, at) => ((isOwn(tie.from) + isOwn(tie.to)) / 2) * charge(overflows.tieMw[at][t], tie.overflowPenalty[t]),
      ),
      ...dcLines.map((tie, at) => isOwn(tie.from) * tie.cost[t] * tieFlowMw[lines.length + at][t]),
    ]),
  );
  return byPeriod(expected(pool.grid, dollars), periodSteps);
}

/** A hard limit holds in a valid schedule, up to rounding. */
export const charge = (excessMw: number, penalty: number): number =>
  excessMw > 0 && penalty < Infinity ? excessMw * penalty : 0;
