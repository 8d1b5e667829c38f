import type { WeightedLines } from '../admm/overloads.ts';
import { addScaled, dot } from '../admm/vectors.ts';
import type { Line } from '../grid/case.ts';
import { Network } from '../grid/network.ts';
import type { Party } from '../grid/seams.ts';
import type { Opening } from '../protocol/terms.ts';

/** A flow as `factors . injections + angleFactors . boundary angles + constantMw`. */
export interface FlowFactors {
  factors: Float64Array;
  angleFactors: Float64Array;
  constantMw: number;
}

/** By step. Steps with the same lines in service share one object, and they are numbered as they first appear. */
export function interiorsOf({ grid, boundary }: Party): Interior[] {
  const known = new Map<string, Interior>();
  const tripping = grid.lines.flatMap((line, index) => (line.tripped ? [index] : []));
  return Array.from({ length: grid.steps }, (_, step) => {
    const out = tripping.filter((line) => grid.lines[line].tripped?.[step]);
    const interior = known.get(out.join()) ?? new Interior(known.size, grid.buses.length, grid.lines, boundary, out);
    known.set(out.join(), interior);
    return interior;
  });
}

export const linesName = (lines: WeightedLines): string =>
  lines.map(({ line, weight }) => `${line}*${weight.toPrecision(12)}`).join();

const names = new WeakMap<WeightedLines, string>();

/** A region's own network with one set of lines in service, and how it looks from its boundary buses. */
export class Interior {
  /** With the boundary buses held at angle 0. */
  readonly network: Network;
  /**
   * By boundary bus, then bus: the angle there when that boundary bus alone is at 1. By symmetry it is also the share
   * of the bus's injection that the rest of the grid feels at that boundary bus.
   */
  readonly reach: Float64Array[];
  /** The islands that touch no tie, which the region balances alone. */
  readonly ownIslands: number[];
  private readonly flows = new Map<string, FlowFactors>();
  private shiftedMw?: Float64Array;

  constructor(
    readonly id: number,
    private readonly busCount: number,
    private readonly lines: readonly Line[],
    private readonly boundary: readonly number[],
    out: readonly number[],
  ) {
    const network = new Network(busCount, lines, out, boundary);
    this.network = network;
    this.reach = boundary.map((bus) => {
      const angles = network.angles(this.couplingOf(bus));
      angles[bus] = 1;
      return angles;
    });
    const tied = new Set(boundary.map((bus) => network.islandOf[bus]));
    this.ownIslands = Array.from({ length: network.islandCount }, (_, island) => island).filter(
      (island) => !tied.has(island),
    );
  }

  equivalent(): Opening['equivalents'][number] {
    const shifterMw = this.network.withShifters(new Float64Array(this.busCount));
    const between = this.boundary.flatMap((bus, at) => {
      const coupling = this.couplingOf(bus);
      return this.reach.map((angles, other) => (other > at ? dot(coupling, angles) : 0));
    });
    return {
      susceptance: Float64Array.from(between),
      shiftMw: Float64Array.from(this.reach, (share) => dot(share, shifterMw)),
    };
  }

  /** MW by line, at these injections and boundary angles. */
  flowsAt(injectionMw: ArrayLike<number>, boundaryRad: ArrayLike<number>): Float64Array {
    const angles = this.network.angles(this.network.withShifters(injectionMw));
    for (const [at, reach] of this.reach.entries()) addScaled(angles, reach, boundaryRad[at]);
    return this.network.shiftedFlowsAt(angles);
  }

  angleFactors(line: number): Float64Array {
    const { from, to, susceptance } = this.lines[line];
    const factors = new Float64Array(this.reach.length);
    if (!this.network.inService(line)) return factors;
    for (let at = 0; at < factors.length; at++) factors[at] = susceptance * (this.reach[at][from] - this.reach[at][to]);
    return factors;
  }

  factorsOf(lines: WeightedLines): FlowFactors {
    const name = names.get(lines) ?? linesName(lines);
    names.set(lines, name);
    const known = this.flows.get(name);
    if (known) return known;
    this.shiftedMw ??= this.network.flows(new Float64Array(this.busCount));
    const flow = {
      factors: new Float64Array(this.busCount),
      angleFactors: new Float64Array(this.reach.length),
      constantMw: 0,
    };
    for (const { line, weight } of lines) {
      addScaled(flow.factors, this.network.ptdf(line), weight);
      addScaled(flow.angleFactors, this.angleFactors(line), weight);
      flow.constantMw += weight * this.shiftedMw[line];
    }
    this.flows.set(name, flow);
    return flow;
  }

  /** By bus: the susceptance of the lines that join it to this one. */
  private couplingOf(bus: number): Float64Array {
    const coupling = new Float64Array(this.busCount);
    this.lines.forEach(({ from, to, susceptance }, line) => {
      if ((from === bus) !== (to === bus) && this.network.inService(line)) coupling[from + to - bus] += susceptance;
    });
    return coupling;
  }
}
