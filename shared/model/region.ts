import type { Case, Line, Partition } from '../grid/case.ts';

/** One side of a tie line, cut at its midpoint. */
export interface HalfTie {
  line: Omit<Line, 'name' | 'from' | 'to'>;
  bus: number;
  /** Whether the line's source is on this side. */
  source: boolean;
}

/** All that a region knows: its own buses, units, costs and loads, with buses numbered from 0 within the region. */
export interface RegionCase extends Omit<Case, 'lines' | 'contingencies' | 'interfaces' | 'reserves' | 'warnings'> {
  reserveCount: number;
  /** Its own lines and its halves of the ties, under tie-line coupling alone. */
  wires?: { lines: Line[]; ties: HalfTie[] };
}

/**
 * A region's decisions, each as `element * steps + step`.
 *
 * Its points are what the rest of the grid can feel: the net injection at each bus, its total of each reserve, and
 * under tie-line coupling each tie's flow and midpoint angle. They run `step * pointCount + point`.
 */
export interface Dispatch {
  /** Thermal units, then each storage unit's charging and discharging. Between 0 and 1 in a relaxation. */
  status: Float64Array;
  thermalMw: Float64Array;
  /** By `unit * reserveCount + reserve`. */
  reserveMw: Float64Array;
  profiledMw: Float64Array;
  flexibleMw: Float64Array;
  chargeMw: Float64Array;
  dischargeMw: Float64Array;
  shedMw: Float64Array;
  surplusMw: Float64Array;
  pointMw: Float64Array;
  cost: number;
}

export const pointCount = (region: RegionCase): number =>
  region.buses.length + region.reserveCount + 2 * (region.wires?.ties.length ?? 0);

export const isWhole = (status: number): boolean => status === 0 || status === 1;

export function emptyDispatch(region: RegionCase): Dispatch {
  const table = (elements: number) => new Float64Array(elements * region.steps);
  const { thermal, storage, buses } = region;
  return {
    status: table(thermal.length + 2 * storage.length),
    thermalMw: table(thermal.length),
    reserveMw: table(thermal.length * region.reserveCount),
    profiledMw: table(region.profiled.length),
    flexibleMw: table(region.flexibleLoads.length),
    chargeMw: table(storage.length),
    dischargeMw: table(storage.length),
    shedMw: table(buses.length),
    surplusMw: table(buses.length),
    pointMw: table(pointCount(region)),
    cost: 0,
  };
}

/** The indices, in the case, of the elements that stand at these buses. */
export function membersOf(elements: readonly { bus: number }[], buses: readonly number[]): number[] {
  const own = new Set(buses);
  return elements.flatMap(({ bus }, index) => (own.has(bus) ? [index] : []));
}

/** Those with both ends among the buses that `local` renumbers. */
const within = <Link extends { from: number; to: number }>(links: Link[], local: Map<number, number>): Link[] =>
  links.flatMap((link) => {
    const [from, to] = [local.get(link.from), local.get(link.to)];
    return from === undefined || to === undefined ? [] : [{ ...link, from, to }];
  });

/** Everything that stands wholly at these buses, renumbered, as a case. It has every reserve, and no interface. */
export function cutCase(grid: Case, buses: readonly number[]): Case {
  const local = new Map(buses.map((bus, index) => [bus, index]));
  const { reserveCount, ...resources } = cutRegion(grid, { name: '', buses });
  const kept = grid.lines.flatMap(({ from, to }, line) => (local.has(from) && local.has(to) ? [line] : []));
  const lineAt = new Map(kept.map((line, index) => [line, index]));
  const contingencies = grid.contingencies.flatMap(({ name, line }) => {
    const index = lineAt.get(line);
    return index === undefined ? [] : [{ name, line: index }];
  });
  const { reserves, warnings } = grid;
  return { ...resources, lines: within(grid.lines, local), contingencies, interfaces: [], reserves, warnings };
}

export function cutRegion(grid: Case, { buses }: Partition[number], wired = false): RegionCase {
  const local = new Map(buses.map((bus, index) => [bus, index]));
  const renumber = (bus: number) => local.get(bus) ?? -1;
  const own = <Element extends { bus: number }>(elements: Element[]) =>
    elements.filter(({ bus }) => local.has(bus)).map((element) => ({ ...element, bus: renumber(element.bus) }));
  const region: RegionCase = {
    steps: grid.steps,
    stepMinutes: grid.stepMinutes,
    balancePenalty: grid.balancePenalty,
    reserveCount: grid.reserves.length,
    buses: buses.map((bus) => grid.buses[bus]),
    thermal: own(grid.thermal),
    profiled: own(grid.profiled),
    flexibleLoads: own(grid.flexibleLoads),
    storage: own(grid.storage),
    dcLines: within(grid.dcLines, local),
  };
  if (!wired) return region;
  const lines = grid.lines.map((line) => ({ ...line, from: renumber(line.from), to: renumber(line.to) }));
  const ties = lines
    .filter(({ from, to }) => from < 0 !== to < 0)
    .map((line) => ({ line, bus: Math.max(line.from, line.to), source: line.from >= 0 }));
  return { ...region, wires: { lines: lines.filter(({ from, to }) => from >= 0 && to >= 0), ties } };
}
