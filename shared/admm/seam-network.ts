import type { Line } from '../grid/case.ts';
import { type FlowModel, Network } from '../grid/network.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import type { Opening, System, Terms } from '../protocol/terms.ts';
import { addScaled } from './vectors.ts';

type Equivalent = Opening['equivalents'][number];
type Branch = Pick<Line, 'from' | 'to' | 'susceptance' | 'phaseShiftRad'>;

/** By step. Steps with the same lines in service share one object. */
export function seamNetworks({ seams }: Terms, { openings }: System, layout: TerminalLayout): SeamNetwork[] {
  const known = new Map<string, SeamNetwork>();
  const tripping = seams.ties.flatMap((tie, index) => (tie.tripped ? [index] : []));
  return Array.from({ length: seams.steps }, (_, step) => {
    const out = tripping.filter((tie) => seams.ties[tie].tripped?.[step]);
    const chosen = openings.map(({ equivalentByStep }) => equivalentByStep[step]);
    const name = `${out} ${chosen}`;
    const equivalents = openings.map((opening, region) => opening.equivalents[chosen[region]]);
    const network = known.get(name) ?? new SeamNetwork(known.size, seams.ties, out, equivalents, layout);
    known.set(name, network);
    return network;
  });
}

/**
 * The boundary buses, joined by the ties and by every region's equivalent. It gives the whole grid's angles there
 * exactly, and holds only what is public. Its lines, for screening, are the ties, and its state is the angles.
 */
export class SeamNetwork implements FlowModel {
  /** By region: the branches of its equivalent. */
  readonly branches: Branch[][];
  private readonly network: Network;
  private readonly shiftMw: Float64Array;
  private readonly impedances: Float64Array[] = [];

  constructor(
    readonly id: number,
    private readonly ties: readonly Line[],
    out: readonly number[],
    equivalents: readonly Equivalent[],
    layout: TerminalLayout,
  ) {
    this.shiftMw = Float64Array.from(equivalents.flatMap(({ shiftMw }) => [...shiftMw]));
    this.branches = equivalents.map(({ susceptance }, region) => {
      const first = layout.firstBus[region];
      const count = layout.busCount(region);
      const branches: Branch[] = [];
      susceptance.forEach((value, at) => {
        const from = first + Math.floor(at / count);
        const to = first + (at % count);
        if (from < to && value !== 0) branches.push({ from, to, susceptance: value, phaseShiftRad: 0 });
      });
      return branches;
    });
    this.network = new Network(this.shiftMw.length, [...ties, ...this.branches.flat()], out);
  }

  get islandOf(): Int32Array {
    return this.network.islandOf;
  }

  get islandCount(): number {
    return this.network.islandCount;
  }

  inService(tie: number): boolean {
    return this.network.inService(tie);
  }

  splits(tie: number): boolean {
    return this.network.splits(tie);
  }

  /** At these equivalent injections. An island's imbalance lands on its first bus. */
  anglesRad(injectionMw: Float64Array): Float64Array {
    const powerMw = this.network.withShifters(injectionMw);
    addScaled(powerMw, this.shiftMw, 1);
    return this.network.angles(powerMw);
  }

  /** By bus: the angle per MW injected as `power` says. By symmetry, also the PTDFs of `power . angles`. */
  response(power: Float64Array): Float64Array {
    return this.network.angles(power.slice());
  }

  /** The response to one MW at a bus. */
  impedance(bus: number): Float64Array {
    this.impedances[bus] ??= this.network.angles(this.shiftMw.map((_, other) => Number(other === bus)));
    return this.impedances[bus];
  }

  flows(anglesRad: ArrayLike<number>): Float64Array {
    const flowMw = new Float64Array(this.ties.length);
    for (let tie = 0; tie < flowMw.length; tie++) {
      const { from, to, susceptance, phaseShiftRad } = this.ties[tie];
      if (this.inService(tie)) flowMw[tie] = susceptance * (anglesRad[from] - anglesRad[to] - phaseShiftRad);
    }
    return flowMw;
  }

  ptdf(tie: number): Float64Array {
    const { from, to, susceptance } = this.ties[tie];
    const factors = new Float64Array(this.shiftMw.length);
    addScaled(factors, this.impedance(from), this.inService(tie) ? susceptance : 0);
    addScaled(factors, this.impedance(to), this.inService(tie) ? -susceptance : 0);
    return factors;
  }

  bypassShare(tie: number): number {
    const { from, to, susceptance } = this.ties[tie];
    const atFrom = this.impedance(from);
    const atTo = this.impedance(to);
    return 1 - susceptance * (atFrom[from] - atFrom[to] - atTo[from] + atTo[to]);
  }
}
