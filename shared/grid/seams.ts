import type { Case, Contingency, Interface, Line, Reserve, Series } from './case.ts';
import type { Steps } from './scenarios.ts';

/** All that is public among parties, as the engine takes it. A boundary bus is one at the end of a tie line. */
export interface Seams extends Steps {
  stepMinutes: number;
  balancePenalty: Series;
  parties: string[];
  /** Grouped by party, in the order of `parties`. */
  boundary: { party: number; name: string }[];
  /** `from` and `to` index `boundary`. */
  ties: Line[];
  /** `line` indexes `ties`. */
  contingencies: Contingency[];
  /** Pooled: the units of any party may hold them. */
  reserves: Reserve[];
  interfaces: SeamInterface[];
}

/** An interface over ties, or over the lines of several parties. Its `lines` are the ties in it. */
export interface SeamInterface extends Interface {
  /** Those whose own lines also count in it. */
  parties: number[];
}

/** What one party alone knows, and where it meets the seams. */
export interface Party {
  /** Its own elements, with its local reserves and interfaces, and the pooled reserves. */
  grid: Case;
  /** Its own bus for each of its entries of `Seams.boundary`. */
  boundary: number[];
  /** For each pooled reserve, its index in `grid.reserves`. */
  pooled: number[];
  /** For each interface of the seams, the party's own lines in it. */
  interfaceLines: { line: number; weight: number }[][];
  /** Buses that stand for the far end of a DC line or a lossy line to another party. Nothing may be spilled there. */
  sealed: number[];
}

/** By loss of the party: its line, among the party's own and then the ties. */
export const lossyLinesOf = ({ grid, sealed }: Party, { ties }: Seams): number[] =>
  grid.losses.map(({ name, to }) => {
    const isIt = (line: Line) => line.name === name;
    return sealed.includes(to) ? grid.lines.length + ties.findIndex(isIt) : grid.lines.findIndex(isIt);
  });
