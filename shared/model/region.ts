import type { Case, Line, Partition, Reserve, Series } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import { coveringReserves, reserveProducts } from '../grid/reserves.ts';
import { stepsOf } from '../grid/scenarios.ts';
import type { Dispatch } from '../resources/dispatch.ts';
import type { ResourceLists } from '../resources/fields.ts';
import { elementsOf, listsOf, RESOURCES } from '../resources/list.ts';
import { isPlain } from '../resources/offers.ts';
import type { Market, Product, Resource } from '../resources/resource.ts';
import { SCHEDULE_TABLES } from '../resources/schedule-tables.ts';
import type { Form, Program } from './program.ts';

export type { Dispatch };

/** All that a region knows: its own buses, units, costs and loads, with buses numbered from 0 within the region. */
export interface RegionCase extends Omit<Case, 'lines' | 'contingencies' | 'interfaces' | 'reserves' | 'warnings'> {
  reserveCount: number;
  /** By reserve. */
  products: readonly Product[];
  holderCount: number;
  covers: readonly Cover[];
  /** Where it is one of several regions, which price the lines and do not solve them. */
  bottlenecks?: readonly Bottleneck[];
  extension?: Extension;
}

/**
 * A reserve that covers the loss of a unit. It has two points: the region's largest loss, and the shortfall that the
 * region pays for. Those make up one shortfall for the amount and for every region's loss, as prices alone would not.
 */
export interface Cover extends Pick<Reserve, 'amountMw' | 'shortfallPenalty'> {
  reserve: number;
}

/** Variables and rows that a coupling adds to a region's program, with points of their own. */
export interface Extension {
  pointCount: number;
  keysPerStep: number;
  /** Adds one step, given each bus's injection and the flow chosen for each lossy line, and returns its points. */
  add(program: Program, injections: Form[], lossyFlows: Form[], step: number, firstKey: number): Form[];
}

/**
 * A unit that is alone at its bus, and larger than all the lines there can carry. A relaxation would run a fraction
 * of it at full load, and so pay only that fraction of what it costs to keep it on.
 */
export interface Bottleneck {
  unit: number;
  bus: number;
  lines: number[];
  /** The most that the bus can inject. `Infinity` in a step where that does not hold the unit back. */
  outletMw: Series;
  /** The least that a MW over the limit of one of those lines costs. */
  overflowPenalty: Series;
}

/** The point of a cover's largest loss. That of its shortfall is the next. */
export const lossPoint = (region: RegionCase, cover: number): number =>
  region.buses.length + region.reserveCount + 2 * cover;

export const lossyFlowPoint = (region: RegionCase, loss: number): number =>
  lossPoint(region, region.covers.length) + loss;

export const pointCount = (region: RegionCase): number =>
  lossyFlowPoint(region, region.losses.length) + (region.extension?.pointCount ?? 0);

/** Whether each unit's output and reserves follow from the prices and its own curve, as a merit order needs. */
export const suitsMeritOrder = (region: RegionCase): boolean =>
  region.covers.length + region.energyLimits.length + region.losses.length === 0 &&
  region.holderCount === region.thermal.length &&
  region.products.every(isPlain);

export const isWhole = (status: number): boolean => status === 0 || status === 1;

export const statusCount = (region: RegionCase): number =>
  region.steps *
  RESOURCES.reduce((rows, resource) => rows + (resource.statusRows?.(elementsOf(region, resource)) ?? 0), 0);

export const marketOf = (region: RegionCase, prices: Float64Array): Market => ({
  steps: region.steps,
  hoursPerStep: region.stepMinutes / 60,
  products: region.products,
  prices,
  pointCount: pointCount(region),
  busCount: region.buses.length,
  firstLossyFlow: lossyFlowPoint(region, 0),
});

export function emptyDispatch(region: RegionCase): Dispatch {
  const table = (elements: number) => new Float64Array(elements * region.steps);
  const tables = SCHEDULE_TABLES.filter(({ field }) => field !== 'on').map(({ field, of }) => [
    field,
    table(region[of].length),
  ]);
  return {
    ...Object.fromEntries(tables),
    status: new Float64Array(statusCount(region)),
    reserveMw: table(region.holderCount * region.reserveCount),
    pointMw: table(pointCount(region)),
    cost: 0,
  };
}

/** The indices, in the case, of the elements of one kind that stand wholly at these buses. */
export function membersOf(grid: ResourceLists, resource: Resource, buses: { has(bus: number): boolean }): number[] {
  return elementsOf(grid, resource).flatMap((element, index) =>
    resource.buses(element).every((bus) => buses.has(bus)) ? [index] : [],
  );
}

/** What a region and a cut case have alike. Buses that are not among these are renumbered to -1. */
function cut(grid: Case, buses: readonly number[]) {
  const local = new Map(buses.map((bus, index) => [bus, index]));
  const busAt = (bus: number) => local.get(bus) ?? -1;
  const lists = listsOf((resource) =>
    membersOf(grid, resource, local).map((index) => resource.renumbered(elementsOf(grid, resource)[index], busAt)),
  );
  const { stepMinutes, balancePenalty } = grid;
  return {
    own: { ...stepsOf(grid), stepMinutes, balancePenalty, buses: buses.map((bus) => grid.buses[bus]), ...lists },
    rewired: (line: Line): Line => ({ ...line, from: busAt(line.from), to: busAt(line.to) }),
    isInside: ({ from, to }: Line) => local.has(from) && local.has(to),
  };
}

/** Everything that stands wholly at these buses, renumbered, as a case. It has every reserve, and no interface. */
export function cutCase(grid: Case, buses: readonly number[]): Case {
  const { own, rewired, isInside } = cut(grid, buses);
  const kept = [...grid.lines.keys()].filter((line) => isInside(grid.lines[line]));
  const lineAt = new Map(kept.map((line, index) => [line, index]));
  const contingencies = grid.contingencies.flatMap(({ name, line }) => {
    const index = lineAt.get(line);
    return index === undefined ? [] : [{ name, line: index }];
  });
  const { reserves, warnings, costHours } = grid;
  return {
    ...own,
    ...(costHours && { costHours }),
    lines: kept.map((line) => rewired(grid.lines[line])),
    contingencies,
    interfaces: [],
    reserves,
    warnings,
  };
}

export function cutRegion(grid: Case, { buses }: Partition[number]): RegionCase {
  const { own } = cut(grid, buses);
  const products = reserveProducts(grid);
  const covers = coveringReserves(grid.reserves).map((reserve) => ({ ...grid.reserves[reserve], reserve }));
  return { ...own, reserveCount: products.length, products, holderCount: holdersOf(own).length, covers };
}
