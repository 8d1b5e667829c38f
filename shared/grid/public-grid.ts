import type { Case, Line, Partition } from './case.ts';
import { stepsOf } from './scenarios.ts';
import type { Table } from './schedule.ts';
import type { Party, Seams } from './seams.ts';

/** The seams as their file has them: a grid of boundary buses alone, which unlike `Seams` may have DC ties. */
export interface PublicGrid {
  /** It has no load and no unit. Its bus names are unique only within a party. */
  grid: Case;
  /** The parties, with their boundary buses. */
  partition: Partition;
  /** For each interface, the parties whose own lines also count in it. */
  interfaceParties: number[][];
}

/** A party as its file has it. `boundary` has its own bus for each of its buses in the public grid. */
export type OwnGrid = Omit<Party, 'sealed'>;

/** By bus: the index of its region. */
export function regionsByBus(partition: Partition): number[] {
  const regionOf: number[] = [];
  for (const [region, { buses }] of partition.entries()) for (const bus of buses) regionOf[bus] = region;
  return regionOf;
}

/** The AC ties, then the DC ties. */
export const tiesOf = ({ lines, dcLines }: Case) => [...lines, ...dcLines];

/** One of a party's ties. `share` is the part of the flow at its source that leaves the party. */
interface OwnTie {
  name: string;
  tie: number;
  neighbour: string;
  /** Indexes the party's boundary. */
  end: number;
  isSource: boolean;
  share: number;
}

export function ownTies({ grid, partition }: PublicGrid, party: number): OwnTie[] {
  const partyOf = regionsByBus(partition);
  return tiesOf(grid).flatMap((link, tie) => {
    const { name, from, to } = link;
    if (partyOf[from] !== party && partyOf[to] !== party) return [];
    const arriving = 'efficiency' in link ? link.efficiency : 1;
    const isSource = partyOf[from] === party;
    const [near, far, share] = isSource ? [from, to, 1] : [to, from, -arriving];
    return [
      {
        name,
        tie,
        neighbour: partition[partyOf[far]].name,
        end: partition[party].buses.indexOf(near),
        isSource,
        share,
      },
    ];
  });
}

/** The DC ties whose source is in the party. It decides their flows. */
export function dcTiesFrom({ grid, partition }: PublicGrid, party: number): number[] {
  return grid.dcLines.flatMap(({ from }, line) => (partition[party].buses.includes(from) ? [line] : []));
}

/** What stands at both ends of a tie, and belongs to its source: the DC ties, then the losses of AC ties. */
const linksOf = ({ dcLines, losses }: Case) => [...dcLines, ...losses];

const linksFrom = ({ grid, partition }: PublicGrid, party: number): number[] =>
  linksOf(grid).flatMap(({ from }, link) => (partition[party].buses.includes(from) ? [link] : []));

/** The buses at which the engine's ties end. */
function tiedBuses({ lines, dcLines }: Case): Set<number> {
  return new Set([...lines.flatMap(({ from, to }) => [from, to]), ...dcLines.map(({ to }) => to)]);
}

/** `Seams.boundary`, with the entry of each bus that has one, and of each link's stub. */
export function boundaryEntries(shared: PublicGrid) {
  const { grid, partition } = shared;
  const tied = tiedBuses(grid);
  const boundary: Seams['boundary'] = [];
  const entryOfBus: number[] = [];
  const entryOfStub: number[] = [];
  for (const [party, { buses }] of partition.entries()) {
    for (const bus of buses) {
      if (tied.has(bus)) entryOfBus[bus] = boundary.push({ party, name: grid.buses[bus].name }) - 1;
    }
    for (const link of linksFrom(shared, party)) {
      entryOfStub[link] = boundary.push({ party, name: stubName(grid, link) }) - 1;
    }
  }
  return { boundary, entryOfBus, entryOfStub };
}

/**
 * The engine knows no DC tie, and no loss of a tie. Each goes wholly to its source party, and ends there at a stub bus,
 * which a radial tie with no limit joins to the real target. A party's stubs follow its real boundary buses, and the
 * radial ties follow the real ones.
 */
export function seamsOf(shared: PublicGrid): Seams {
  const { grid, partition, interfaceParties } = shared;
  const { boundary, entryOfBus, entryOfStub } = boundaryEntries(shared);
  return {
    ...stepsOf(grid),
    stepMinutes: grid.stepMinutes,
    balancePenalty: grid.balancePenalty,
    parties: partition.map(({ name }) => name),
    boundary,
    ties: [
      ...grid.lines.map((line) => ({ ...line, from: entryOfBus[line.from], to: entryOfBus[line.to] })),
      ...linksOf(grid).map(({ to }, link) => radialTie(grid, link, entryOfStub[link], entryOfBus[to])),
    ],
    contingencies: grid.contingencies,
    reserves: grid.reserves,
    interfaces: grid.interfaces.map((limits, index) => ({ ...limits, parties: interfaceParties[index] })),
  };
}

/** The party as the engine takes it. Its links and their stubs follow its own DC lines, losses and buses. */
export function partyOf(shared: PublicGrid, party: number, own: OwnGrid): Party {
  const { grid, partition } = shared;
  const { buses } = partition[party];
  const tied = tiedBuses(grid);
  const links = linksFrom(shared, party);
  const sealed = links.map((_, stub) => own.grid.buses.length + stub);
  const loadMw = new Array<number>(grid.steps).fill(0);
  const toStubs = <Link extends { from: number; to: number }>(list: readonly Link[], first: number) =>
    list.flatMap((tie, at) => {
      const stub = links.indexOf(first + at);
      return stub < 0 ? [] : [{ ...tie, from: own.boundary[buses.indexOf(tie.from)], to: sealed[stub] }];
    });
  return {
    ...own,
    grid: {
      ...own.grid,
      buses: [...own.grid.buses, ...links.map((link) => ({ name: stubName(grid, link), loadMw }))],
      dcLines: [...own.grid.dcLines, ...toStubs(grid.dcLines, 0)],
      losses: [...own.grid.losses, ...toStubs(grid.losses, grid.dcLines.length)],
    },
    boundary: [...own.boundary.filter((_, at) => tied.has(buses[at])), ...sealed],
    sealed,
  };
}

/**
 * What the ties carry, from the flows of the engine's. By tie, AC then DC: the flow at its source, or at its middle if
 * it has losses. After those, by tie that has losses: its loss.
 */
export function sourceFlowsMw({ lines, dcLines, losses }: Case, tieFlowMw: Table): Table {
  const shares = [...lines.map(() => 1), ...dcLines.map(({ efficiency }) => efficiency), ...losses.map(() => -0.5)];
  return tieFlowMw.map((row, tie) => row.map((mw) => mw / shares[tie] + 0));
}

/** The row of such a table that has a tie's loss, if it has one. */
export function lossRowOf({ lines, dcLines, losses }: Case, tie: number): number | undefined {
  const at = losses.findIndex(({ name }) => name === lines[tie]?.name);
  return at < 0 ? undefined : lines.length + dcLines.length + at;
}

/** By step, from such a table: what leaves a party over one of its ties. */
export function exportsMw(grid: Case, tieFlowMw: Table, { tie, share }: Pick<OwnTie, 'tie' | 'share'>): number[] {
  const lossMw = tieFlowMw[lossRowOf(grid, tie) ?? -1];
  return tieFlowMw[tie].map((mw, t) => share * mw + (lossMw ? lossMw[t] / 2 : 0));
}

const linkName = ({ dcLines, losses }: Case, link: number) =>
  dcLines[link]?.name ?? `the loss of ${losses[link - dcLines.length].name}`;

const stubName = (grid: Case, link: number) => `far end of ${linkName(grid, link)}`;

/** No flow depends on a radial line's susceptance. One like the other ties' keeps the matrices well scaled. */
function radialTie(grid: Case, link: number, from: number, to: number): Line {
  const constant = (value: number) => new Array<number>(grid.steps).fill(value);
  return {
    name: linkName(grid, link),
    from,
    to,
    susceptance: Math.abs(grid.lines[0]?.susceptance ?? 0) || 1,
    phaseShiftRad: 0,
    normalLimitMw: constant(Infinity),
    emergencyLimitMw: constant(Infinity),
    overflowPenalty: grid.balancePenalty,
  };
}
