/** What the seams say of money: the rule, the parties' shares and their contracts. */

import { sum } from '../admm/vectors.ts';
import { InputError } from '../errors.ts';
import { listNames, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { byReference, eachNamed, record } from '../formats/records.ts';
import { finite, nonNegative, oneOf, optional, perStep, type Reader, referenceTo } from '../formats/values.ts';
import type { Case, Series } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { OwnGrid } from '../grid/public-grid.ts';
import { type PublicGrid, tiesOf } from '../grid/public-grid.ts';
import { lineageOf } from '../grid/reserves.ts';
import { expected, inEvery } from '../grid/scenarios.ts';
import { lossAt } from '../resources/line-loss/curve.ts';
import { RULES, type Rule } from './statement.ts';

/** A sale from a tie's source to its target, that exists with or without the pool. */
export interface Contract {
  name: string;
  /** Among the AC ties, and then the DC ties. */
  tie: number;
  flowMw: Series;
  pricePerMwh: Series;
}

export interface SettlementTerms {
  rule: Rule;
  /** By party, in any unit. Without them all are equal. */
  shares?: number[];
  /** By pooled reserve: the party whose own requirement it is, as an area's with a pooled parent. Any other goes by the shares. */
  owners?: (number | undefined)[];
  contracts: Contract[];
}

/** The public grid, with its terms of settlement. */
export interface PoolGrid extends PublicGrid {
  settlement: SettlementTerms;
}

/** By party, summing to 1. */
export function sharesOf({ partition, settlement: { shares = partition.map(() => 1) } }: PoolGrid): number[] {
  return shares.map((share) => share / sum(shares));
}

/** The part of a pooled reserve that is a party's to hold, or to pay for. */
export function reserveShare(pool: PoolGrid, reserve: number, party: number): number {
  const owner = pool.settlement.owners?.[reserve];
  return owner === undefined ? sharesOf(pool)[party] : Number(owner === party);
}

/**
 * The terms of a case that is split. Each party's share is that of its load over the horizon, and a reserve toward
 * which only one party's units count is that party's.
 */
export function termsByLoad(owns: readonly OwnGrid[], rule: Rule = 'prices'): SettlementTerms {
  const loads = owns.map(({ grid }) => Math.max(sum(grid.buses.map(({ loadMw }) => sum(expected(grid, loadMw)))), 0));
  const served = owns.map(
    ({ grid }) =>
      new Set(holdersOf(grid).flatMap(({ reserves }) => reserves.flatMap((k) => lineageOf(grid.reserves, k)))),
  );
  const owners = owns[0].pooled.map((own, k) => {
    const holders = owns.flatMap(({ pooled }, party) => (served[party].has(pooled[k]) ? [party] : []));
    return holders.length === 1 && !owns[0].grid.reserves[own].coversUnitLoss ? holders[0] : undefined;
  });
  return { rule, owners, shares: sum(loads) > 0 ? loads.map((load) => load / sum(loads)) : undefined, contracts: [] };
}

/** By step: the contract's flow, which a tie that is out does not carry. */
export function deliveredMw(grid: Case, { tie, flowMw }: Contract): number[] {
  const { tripped } = tiesOf(grid)[tie];
  return inEvery(grid, flowMw).map((mw, t) => (tripped?.[t] ? 0 : mw));
}

/** By step: what the seller gives and the buyer gets under all contracts on the tie. Each bears half of its loss. */
export function contractedMw({ grid, settlement }: PoolGrid, tie: number) {
  const link = tiesOf(grid)[tie];
  const curve = grid.losses.find(({ name }) => name === link.name);
  const lossMw = (mw: number) => ('efficiency' in link ? (1 - link.efficiency) * mw : curve ? lossAt(curve, mw) : 0);
  const flows = settlement.contracts.filter((one) => one.tie === tie).map((one) => deliveredMw(grid, one));
  const flowMw = grid.balancePenalty.map((_, t) => sum(flows.map((mw) => mw[t])));
  return {
    flowMw,
    soldMw: flowMw.map((mw) => mw + lossMw(mw) / 2),
    boughtMw: flowMw.map((mw) => mw - lossMw(mw) / 2),
  };
}

export function readTerms(
  { grid, partition }: PublicGrid,
  sections: { Settlement?: Map<string, unknown>; Contracts?: Map<string, unknown> },
): SettlementTerms {
  const readSettlement = record({
    Rule: optional(oneOf(...RULES), 'prices' as const),
    Shares: optional(sharesReader(NameIndex.of('party', partition))),
    'Reserve owners': optional(
      byReference(NameIndex.of('reserve', grid.reserves), referenceTo(NameIndex.of('party', partition))),
    ),
  });
  const series: Reader<number[]> = (value) =>
    Array.isArray(value) ? perStep(grid.steps, finite)(value) : new Array(grid.steps).fill(finite(value));
  const readContract = record({
    Tie: referenceTo(NameIndex.of('tie', tiesOf(grid))),
    'Flow (MW)': series,
    'Price ($/MWh)': series,
  });
  const {
    Rule,
    Shares,
    'Reserve owners': owned,
  } = within('"Settlement"', () => readSettlement(sections.Settlement ?? {}));
  const contracts = eachNamed('contract', sections.Contracts, (value, name) => {
    const keys = readContract(value);
    return { name, tie: keys.Tie, flowMw: keys['Flow (MW)'], pricePerMwh: keys['Price ($/MWh)'] };
  });
  return { rule: Rule, shares: Shares, ...(owned && { owners: grid.reserves.map((_, k) => owned.get(k)) }), contracts };
}

function sharesReader(parties: NameIndex): Reader<number[]> {
  return (value) => {
    const given = byReference(parties, nonNegative)(value);
    const missing = parties.names.filter((_, party) => !given.has(party));
    if (missing.length > 0) throw new InputError(`party ${listNames(missing)} has none; write 0 for no share`);
    if (sum([...given.values()]) === 0) throw new InputError('they are all 0');
    return parties.names.map((_, party) => given.get(party) ?? 0);
  };
}

/** What `readTerms` reads. A section that says nothing is empty. */
export function termsSections({ grid, partition, settlement }: PoolGrid): [string, Map<string, unknown>][] {
  const { rule, shares, contracts } = settlement;
  const keys = new Map<string, unknown>(shares || rule !== 'prices' ? [['Rule', rule]] : []);
  if (shares) keys.set('Shares', new Map(partition.map(({ name }, party) => [name, shares[party]])));
  const owned = grid.reserves.flatMap(({ name }, k) => {
    const owner = settlement.owners?.[k];
    return owner === undefined ? [] : [[name, partition[owner].name] as const];
  });
  if (owned.length > 0) keys.set('Reserve owners', new Map(owned));
  const brief = (values: Series) => (values.every((value) => value === values[0]) ? values[0] : values);
  const keysOf = ({ tie, flowMw, pricePerMwh }: Contract) => ({
    Tie: tiesOf(grid)[tie].name,
    'Flow (MW)': brief(flowMw),
    'Price ($/MWh)': brief(pricePerMwh),
  });
  return [
    ['Settlement', keys],
    ['Contracts', new Map(contracts.map((contract) => [contract.name, keysOf(contract)]))],
  ];
}
