import type { Case, Line, Partition } from './case.ts';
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

/** The buses at which the engine's ties end. */
function tiedBuses({ lines, dcLines }: Case): Set<number> {
  return new Set([...lines.flatMap(({ from, to }) => [from, to]), ...dcLines.map(({ to }) => to)]);
}

/** `Seams.boundary`, with the entry of each bus that has one, and of each DC tie's stub. */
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
    for (const line of dcTiesFrom(shared, party)) {
      entryOfStub[line] = boundary.push({ party, name: stubName(grid, line) }) - 1;
    }
  }
  return { boundary, entryOfBus, entryOfStub };
}

/**
 * The engine knows no DC tie. Each goes wholly to its source party, and ends there at a stub bus, which a radial tie
 * with no limit joins to the real target. A party's stubs follow its real boundary buses, and the radial ties follow
 * the real ones.
 */
export function seamsOf(shared: PublicGrid): Seams {
  const { grid, partition, interfaceParties } = shared;
  const { boundary, entryOfBus, entryOfStub } = boundaryEntries(shared);
  return {
    steps: grid.steps,
    stepMinutes: grid.stepMinutes,
    balancePenalty: grid.balancePenalty,
    parties: partition.map(({ name }) => name),
    boundary,
    ties: [
      ...grid.lines.map((line) => ({ ...line, from: entryOfBus[line.from], to: entryOfBus[line.to] })),
      ...grid.dcLines.map(({ to }, line) => radialTie(grid, line, entryOfStub[line], entryOfBus[to])),
    ],
    contingencies: grid.contingencies,
    reserves: grid.reserves,
    interfaces: grid.interfaces.map((limits, index) => ({ ...limits, parties: interfaceParties[index] })),
  };
}

/** The party as the engine takes it. Its DC ties and their stubs follow its own DC lines and buses. */
export function partyOf(shared: PublicGrid, party: number, own: OwnGrid): Party {
  const { grid, partition } = shared;
  const { buses } = partition[party];
  const tied = tiedBuses(grid);
  const dcTies = dcTiesFrom(shared, party);
  const sealed = dcTies.map((_, stub) => own.grid.buses.length + stub);
  const loadMw = new Array<number>(grid.steps).fill(0);
  const toStub = (line: number, stub: number) => {
    const tie = grid.dcLines[line];
    return { ...tie, from: own.boundary[buses.indexOf(tie.from)], to: sealed[stub] };
  };
  return {
    ...own,
    grid: {
      ...own.grid,
      buses: [...own.grid.buses, ...dcTies.map((line) => ({ name: stubName(grid, line), loadMw }))],
      dcLines: [...own.grid.dcLines, ...dcTies.map(toStub)],
    },
    boundary: [...own.boundary.filter((_, at) => tied.has(buses[at])), ...sealed],
    sealed,
  };
}

/** By tie, AC then DC: the flow at its source, from the flows of the engine's ties. */
export function sourceFlowsMw({ lines, dcLines }: Case, tieFlowMw: Table): Table {
  return tieFlowMw.map((row, tie) => row.map((mw) => mw / (dcLines[tie - lines.length]?.efficiency ?? 1)));
}

const stubName = (grid: Case, line: number) => `far end of ${grid.dcLines[line].name}`;

/** No flow depends on a radial line's susceptance. One like the other ties' keeps the matrices well scaled. */
function radialTie(grid: Case, line: number, from: number, to: number): Line {
  const constant = (value: number) => new Array<number>(grid.steps).fill(value);
  return {
    name: grid.dcLines[line].name,
    from,
    to,
    susceptance: Math.abs(grid.lines[0]?.susceptance ?? 0) || 1,
    phaseShiftRad: 0,
    normalLimitMw: constant(Infinity),
    emergencyLimitMw: constant(Infinity),
    overflowPenalty: grid.balancePenalty,
  };
}
