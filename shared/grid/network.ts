import { InputError } from '../errors.ts';
import type { Case, Line } from './case.ts';
import { type Adjacency, adjacencyOf, findBridges, findIslands } from './islands.ts';
import { SparseLu } from './sparse-lu.ts';

type Branch = Pick<Line, 'from' | 'to' | 'susceptance' | 'phaseShiftRad' | 'tripped'> & { name?: string };

/** All that flows depend on. It reveals no unit, cost or load. */
export interface Topology {
  steps: number;
  busCount: number;
  lines: readonly Branch[];
}

/** The network of each step. Steps with the same lines out share one object, and so one factorization. */
export function networksByStep(topology: Topology | Case): Network[] {
  const { steps, lines } = topology;
  const busCount = 'buses' in topology ? topology.buses.length : topology.busCount;
  const tripping = lines.flatMap((line, index) => (line.tripped ? [index] : []));
  const known = new Map<string, Network>();
  return Array.from({ length: steps }, (_, step) => {
    const out = tripping.filter((line) => lines[line].tripped?.[step]);
    const network = known.get(out.join()) ?? new Network(busCount, lines, out);
    known.set(out.join(), network);
    return network;
  });
}

/** What screening needs of a network, which may be only a part of the grid. */
export interface FlowModel {
  inService(line: number): boolean;
  splits(line: number): boolean;
  /** MW by line, in a state that the model defines. */
  flows(state: ArrayLike<number>): Float64Array;
  ptdf(line: number): Float64Array;
  bypassShare(line: number): number;
}

/** DC power flow on one set of lines. The `grounded` buses, or else each island's first, are at angle 0. */
export class Network implements FlowModel {
  readonly islandOf: Int32Array;
  readonly islandCount: number;
  private readonly references: readonly number[];
  private readonly adjacency: Adjacency;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** 0 for a line that is out. */
  private readonly susceptance: Float64Array;
  private readonly shifters: readonly number[];
  private bridges?: Set<number>;
  private factors?: SparseLu;

  constructor(
    private readonly busCount: number,
    private readonly lines: readonly Branch[],
    out: readonly number[] = [],
    grounded: readonly number[] = [],
  ) {
    this.from = new Int32Array(lines.map((line) => line.from));
    this.to = new Int32Array(lines.map((line) => line.to));
    this.susceptance = new Float64Array(lines.map((line) => line.susceptance));
    for (const line of out) this.susceptance[line] = 0;
    this.shifters = lines.flatMap((line, index) => (line.phaseShiftRad ? [index] : []));
    this.adjacency = adjacencyOf(busCount, lines, (line) => this.inService(line));
    const { islandOf, firstBuses } = findIslands(this.adjacency);
    this.islandOf = islandOf;
    this.islandCount = firstBuses.length;
    const anchored = new Set(grounded.map((bus) => islandOf[bus]));
    this.references = [...grounded, ...firstBuses.filter((_, island) => !anchored.has(island))];
  }

  /** A line with no susceptance carries nothing, so it counts as out. */
  inService(line: number): boolean {
    return this.susceptance[line] !== 0;
  }

  /** Whether the line's outage would split an island. */
  splits(line: number): boolean {
    this.bridges ??= findBridges(this.adjacency);
    return this.bridges.has(line);
  }

  /** MW by line, from source to target. An island's imbalance lands on its first bus. */
  flows(injectionMw: ArrayLike<number>): Float64Array {
    return this.shiftedFlowsAt(this.angles(this.withShifters(injectionMw)));
  }

  /** A phase shifter acts on the angles as a pair of injections. */
  withShifters(injectionMw: ArrayLike<number>): Float64Array {
    const powerMw = new Float64Array(injectionMw);
    for (const line of this.shifters) this.addTransfer(powerMw, line, this.shiftMw(line));
    return powerMw;
  }

  shiftedFlowsAt(angles: Float64Array): Float64Array {
    const flowMw = this.flowsAt(angles);
    for (const line of this.shifters) flowMw[line] -= this.shiftMw(line);
    return flowMw;
  }

  private shiftMw(line: number): number {
    return this.susceptance[line] * this.lines[line].phaseShiftRad;
  }

  /**
   * By bus: the line's flow per MW injected there and taken out at the island's first bus. With `outaged`, after the
   * outage of that line. The susceptance matrix is symmetric, so this row of its inverse is one solve.
   */
  ptdf(line: number, outaged?: number): Float64Array {
    const power = new Float64Array(this.busCount);
    this.addTransfer(power, line, this.susceptance[line]);
    if (outaged !== undefined) this.addTransfer(power, outaged, this.lodf(outaged)[line] * this.susceptance[outaged]);
    return this.angles(power);
  }

  /** By line: the share of the outaged line's flow that moves onto it (LODF); -1 for the outaged line itself. */
  lodf(outaged: number): Float64Array {
    if (!this.inService(outaged)) return new Float64Array(this.lines.length);
    const factors = this.flowsAt(this.angles(this.transfer(outaged)));
    const bypass = this.checkedBypass(outaged, factors[outaged]);
    for (let line = 0; line < factors.length; line++) factors[line] /= bypass;
    factors[outaged] = -1;
    return factors;
  }

  /** The share of a transfer between a line's two ends that goes by other paths: the denominator of its LODFs. */
  bypassShare(line: number): number {
    const reactance = this.matrix().quadraticForm(this.grounded(this.transfer(line)));
    return this.checkedBypass(line, this.susceptance[line] * reactance);
  }

  private checkedBypass(line: number, ownShare: number): number {
    if (!this.splits(line) && Math.abs(1 - ownShare) > 1e-12) return 1 - ownShare;
    throw new InputError(`Without ${this.label(line)} the flows are undefined: no other path carries its power.`);
  }

  private transfer(line: number): Float64Array {
    const power = new Float64Array(this.busCount);
    this.addTransfer(power, line, 1);
    return power;
  }

  private addTransfer(power: Float64Array, line: number, amount: number): void {
    power[this.from[line]] += amount;
    power[this.to[line]] -= amount;
  }

  /** Overwrites `power`. */
  angles(power: Float64Array): Float64Array {
    return this.matrix().solve(this.grounded(power));
  }

  private grounded(power: Float64Array): Float64Array {
    for (const bus of this.references) power[bus] = 0;
    return power;
  }

  private matrix(): SparseLu {
    this.factors ??= this.factorize();
    return this.factors;
  }

  private flowsAt(angles: Float64Array): Float64Array {
    const { from, to, susceptance } = this;
    const flows = new Float64Array(from.length);
    for (let line = 0; line < flows.length; line++) {
      flows[line] = susceptance[line] * (angles[from[line]] - angles[to[line]]);
    }
    return flows;
  }

  /** The susceptance matrix, with each reference's row and column replaced by the identity's. */
  private factorize(): SparseLu {
    const references = new Set(this.references);
    const isReference = (bus: number) => references.has(bus);
    const rows = this.adjacency.map((edges, here) => {
      if (isReference(here)) return new Map([[here, 1]]);
      const row = new Map<number, number>();
      let diagonal = 0;
      for (const { line, bus } of edges) {
        diagonal += this.susceptance[line];
        if (!isReference(bus)) row.set(bus, (row.get(bus) ?? 0) - this.susceptance[line]);
      }
      return row.set(here, diagonal);
    });
    return new SparseLu(rows, (bus) => {
      const near = this.label(this.adjacency[bus][0].line);
      return new InputError(`The flows are undefined: positive and negative susceptances cancel near ${near}.`);
    });
  }

  private label(line: number): string {
    const { name } = this.lines[line];
    return name === undefined ? `line number ${line + 1}` : `line ${JSON.stringify(name)}`;
  }
}
