import type { SeamNetwork } from '../admm/seam-network.ts';
import { addScaled } from '../admm/vectors.ts';
import { adjacencyOf, findBridges } from '../grid/islands.ts';
import type { Wires } from '../grid/loading.ts';
import type { FlowModel } from '../grid/network.ts';
import type { Party, Seams } from '../grid/seams.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import type { Interior } from './interior.ts';

/** What a region screens: its own lines, then all the ties, on its own buses, then all the boundary buses. */
export type VisibleGrid = Wires;

export function visibleGrid({ grid }: Party, { ties, contingencies }: Seams): VisibleGrid {
  const buses = grid.buses.length;
  const lines = grid.lines.length;
  return {
    steps: grid.steps,
    lines: [...grid.lines, ...ties.map((tie) => ({ ...tie, from: buses + tie.from, to: buses + tie.to }))],
    contingencies: [...grid.contingencies, ...contingencies.map(({ name, line }) => ({ name, line: lines + line }))],
    shared: { firstLine: lines, contingencies: grid.contingencies },
  };
}

/**
 * A region's own network within the seam network, which together give the whole grid's shift and LODFs on
 * the visible lines. Its state is the region's injections, then the angles at all the boundary buses.
 */
export class EmbeddedNetwork implements FlowModel {
  private readonly busCount: number;
  private readonly ownLines: number;
  private readonly firstBus: number;
  private readonly bypass: number[] = [];
  private readonly outside: Float64Array[] = [];
  private bridges?: Set<number>;

  constructor(
    readonly interior: Interior,
    readonly seam: SeamNetwork,
    private readonly visible: VisibleGrid,
    private readonly party: Party,
    private readonly layout: TerminalLayout,
    private readonly region: number,
  ) {
    this.busCount = party.grid.buses.length;
    this.ownLines = party.grid.lines.length;
    this.firstBus = layout.firstBus[region];
  }

  inService(line: number): boolean {
    return line < this.ownLines ? this.interior.network.inService(line) : this.seam.inService(line - this.ownLines);
  }

  splits(line: number): boolean {
    if (line >= this.ownLines) return this.seam.splits(line - this.ownLines);
    if (!this.bridges) {
      const { busCount, firstBus, party, visible } = this;
      const others = this.seam.branches.flatMap((branches, region) => (region === this.region ? [] : branches));
      const edges = [
        ...visible.lines,
        ...party.boundary.map((bus, at) => ({ from: bus, to: busCount + firstBus + at })),
        ...others.map(({ from, to }) => ({ from: busCount + from, to: busCount + to })),
      ];
      const connects = (edge: number) => edge >= visible.lines.length || this.inService(edge);
      this.bridges = findBridges(adjacencyOf(busCount + this.seam.islandOf.length, edges, connects));
    }
    return this.bridges.has(line);
  }

  flows(state: Float64Array): Float64Array {
    const anglesRad = state.subarray(this.busCount);
    const flowMw = new Float64Array(this.visible.lines.length);
    flowMw.set(this.interior.flowsAt(state.subarray(0, this.busCount), anglesRad.subarray(this.firstBus)));
    flowMw.set(this.seam.flows(anglesRad), this.ownLines);
    return flowMw;
  }

  ptdf(line: number): Float64Array {
    const own = line < this.ownLines;
    const outside = own ? this.boundaryFactors(line) : this.seam.ptdf(line - this.ownLines);
    const factors = new Float64Array(this.busCount + outside.length);
    if (own) factors.set(this.interior.network.ptdf(line));
    for (const [at, reach] of this.interior.reach.entries()) addScaled(factors, reach, outside[this.firstBus + at]);
    factors.set(outside, this.busCount);
    return factors;
  }

  /** By boundary bus: an own line's PTDFs. Over its susceptance, the angles per MW sent between its ends. */
  boundaryFactors(line: number): Float64Array {
    if (this.outside[line]) return this.outside[line];
    const factors = new Float64Array(this.layout.firstBus[this.layout.regions.length]);
    for (const [at, factor] of this.interior.angleFactors(line).entries()) {
      if (factor !== 0) addScaled(factors, this.seam.impedance(this.firstBus + at), factor);
    }
    this.outside[line] = factors;
    return factors;
  }

  bypassShare(line: number): number {
    if (line >= this.ownLines) return this.seam.bypassShare(line - this.ownLines);
    if (this.party.boundary.length === 0) return this.interior.network.bypassShare(line);
    if (this.bypass[line] === undefined) {
      const factors = this.ptdf(line);
      const { from, to } = this.visible.lines[line];
      this.bypass[line] = 1 - factors[from] + factors[to];
    }
    return this.bypass[line];
  }
}
