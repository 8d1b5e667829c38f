/** What the seams say of money: the rule, the parties' shares and their contracts. */

import { sum } from '../admm/vectors.ts';
import { InputError } from '../errors.ts';
import { listNames, within } from '../formats/messages.ts';
import { NameIndex } from '../formats/names.ts';
import { byReference, eachNamed, record } from '../formats/records.ts';
import { finite, nonNegative, oneOf, optional, perStep, type Reader, referenceTo } from '../formats/values.ts';
import type { Case, Series } from '../grid/case.ts';
import { type PublicGrid, tiesOf } from '../grid/public-grid.ts';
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

/** The terms of a case that is split: each party's share is that of its load over the horizon. */
export function termsByLoad(grids: readonly Case[], rule: Rule = 'prices'): SettlementTerms {
  const loads = grids.map(({ buses }) => Math.max(sum(buses.map(({ loadMw }) => sum(loadMw))), 0));
  return { rule, shares: sum(loads) > 0 ? loads.map((load) => load / sum(loads)) : undefined, contracts: [] };
}

/** By step: the contract's flow, which a tie that is out does not carry. */
export function deliveredMw(grid: Case, { tie, flowMw }: Contract): number[] {
  const { tripped } = tiesOf(grid)[tie];
  return flowMw.map((mw, t) => (tripped?.[t] ? 0 : mw));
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
  });
  const series: Reader<number[]> = (value) =>
    Array.isArray(value) ? perStep(grid.steps, finite)(value) : new Array(grid.steps).fill(finite(value));
  const readContract = record({
    Tie: referenceTo(NameIndex.of('tie', tiesOf(grid))),
    'Flow (MW)': series,
    'Price ($/MWh)': series,
  });
  const { Rule, Shares } = within('"Settlement"', () => readSettlement(sections.Settlement ?? {}));
  const contracts = eachNamed('contract', sections.Contracts, (value, name) => {
    const keys = readContract(value);
    return { name, tie: keys.Tie, flowMw: keys['Flow (MW)'], pricePerMwh: keys['Price ($/MWh)'] };
  });
  return { rule: Rule, shares: Shares, contracts };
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
