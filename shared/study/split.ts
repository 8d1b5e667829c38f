import type { Case, Interface, Partition } from '../grid/case.ts';
import { withReservesAt } from '../grid/holders.ts';
import { type OwnGrid, type PublicGrid, partyOf, seamsOf } from '../grid/public-grid.ts';
import { withParentsAt } from '../grid/reserves.ts';
import type { Party, Seams } from '../grid/seams.ts';
import { cutCase } from '../model/region.ts';
import { type Layout, layoutOf, type Members, type SplitOptions } from './layout.ts';

/** The seams and the parties, as the engine takes them. */
export function splitCase(
  grid: Case,
  partition: Partition,
  options?: SplitOptions,
): { seams: Seams; parties: Party[] } {
  const { shared, owns } = divideCase(grid, partition, options);
  return { seams: seamsOf(shared), parties: owns.map((own, party) => partyOf(shared, party, own)) };
}

/** The seams and the parties, as their files have them. */
export function divideCase(
  grid: Case,
  partition: Partition,
  options?: SplitOptions,
): { shared: PublicGrid; owns: OwnGrid[] } {
  const layout = layoutOf(grid, partition, options);
  const ties = [...pick(grid.lines, layout.shared.lines), ...pick(grid.dcLines, layout.shared.dcLines)];
  const ends = new Set(ties.flatMap(({ from, to }) => [from, to]));
  const boundaries = partition.map(({ name, buses }) => ({ name, buses: buses.filter((bus) => ends.has(bus)) }));
  const owns = layout.members.map((own, party) => ownGrid(grid, layout, own, boundaries[party].buses));
  const interfaceParties = layout.shared.interfaces.map((_, index) =>
    owns.flatMap(({ interfaceLines }, party) => (interfaceLines[index].length > 0 ? [party] : [])),
  );
  return { shared: { ...publicGrid(grid, layout, boundaries), interfaceParties }, owns };
}

const pick = <T>(elements: readonly T[], indices: readonly number[]) => indices.map((index) => elements[index]);

/** Gives an element's position among the chosen ones, or -1. */
function positions(chosen: readonly number[]): (index: number) => number {
  const positionOf = new Map(chosen.map((index, position) => [index, position]));
  return (index) => positionOf.get(index) ?? -1;
}

/** Those on the chosen lines, renumbered. */
function onLines<T extends { line: number }>(elements: readonly T[], lineAt: (line: number) => number): T[] {
  return elements.map((element) => ({ ...element, line: lineAt(element.line) })).filter(({ line }) => line >= 0);
}

function interfacesOf(grid: Case, chosen: readonly number[], lineAt: (line: number) => number): Interface[] {
  return pick(grid.interfaces, chosen).map((limits) => ({ ...limits, lines: onLines(limits.lines, lineAt) }));
}

function reservesOf(grid: Case, chosen: readonly number[]): Case['reserves'] {
  return pick(grid.reserves, chosen).map((reserve) => withParentsAt(reserve, (parent) => chosen.indexOf(parent)));
}

function ownGrid(grid: Case, { shared }: Layout, own: Members, boundary: readonly number[]): OwnGrid {
  const [lineAt, reserveAt] = [positions(own.lines), positions(own.reserves)];
  const cut = cutCase(grid, own.buses);
  return {
    grid: {
      ...cut,
      interfaces: interfacesOf(grid, own.interfaces, lineAt),
      reserves: reservesOf(grid, own.reserves),
      ...withReservesAt(cut, reserveAt),
      // They name other parties' elements.
      warnings: [],
    },
    boundary: boundary.map(positions(own.buses)),
    pooled: shared.reserves.map(reserveAt),
    interfaceLines: pick(grid.interfaces, shared.interfaces).map(({ lines }) => onLines(lines, lineAt)),
  };
}

function publicGrid(grid: Case, { shared }: Layout, boundaries: Partition): Omit<PublicGrid, 'interfaceParties'> {
  const buses = boundaries.flatMap((party) => party.buses);
  const [busAt, lineAt] = [positions(buses), positions(shared.lines)];
  const rewired = <T extends { from: number; to: number }>(link: T) => ({
    ...link,
    from: busAt(link.from),
    to: busAt(link.to),
  });
  const loadMw = new Array<number>(grid.steps).fill(0);
  return {
    grid: {
      ...cutCase(grid, []),
      buses: pick(grid.buses, buses).map(({ name }) => ({ name, loadMw })),
      lines: pick(grid.lines, shared.lines).map(rewired),
      dcLines: pick(grid.dcLines, shared.dcLines).map(rewired),
      losses: pick(grid.losses, shared.losses).map(rewired),
      contingencies: onLines(grid.contingencies, lineAt),
      interfaces: interfacesOf(grid, shared.interfaces, lineAt),
      reserves: reservesOf(grid, shared.reserves),
      warnings: [],
    },
    partition: boundaries.map(({ name, buses }) => ({ name, buses: buses.map(busAt) })),
  };
}
