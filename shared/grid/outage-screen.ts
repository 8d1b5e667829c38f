import type { Line } from './case.ts';
import type { FlowModel } from './network.ts';

/** Factors below this are not kept; at most `MOST_KEPT` are, for each line (3 kB). */
const SMALL_FACTOR = 0.005;
const MOST_KEPT = 256;
/** A contingency that cannot beat the worst one by more than this is rounding. */
const ROUNDING_MW = 1e-9;

/** The largest LODFs onto one line, largest first, and the size that none of the others exceeds. */
interface LargeFactors {
  positions: Int32Array;
  factors: Float64Array;
  rest: number;
}

/** The flows of one step, as the screen needs them. */
export interface ScreenedFlows {
  flowMw: Float64Array;
  /** The flow on each line that have a contingency, by its position among them. */
  lostMw: Float64Array;
  largestLostMw: number;
}

/**
 * Finds the contingency that loads a line most. The outage of k puts f + LODF(k) x f(k) on it, and few factors are large. So only
 * those are kept, and the rest are looked at only when their bound, |f| + rest x max |f(k)|, could matter.
 */
export class OutageScreen {
  private readonly large = [] as (LargeFactors | undefined)[];
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private bypass?: Float64Array;
  /** One full row is held, so ask for all the steps of a line in turn. */
  private held?: { line: number; factors: Float64Array };

  /** `contingent` lines are in service, and none splits an island. */
  constructor(
    readonly network: FlowModel,
    lines: readonly Pick<Line, 'from' | 'to'>[],
    readonly contingent: readonly number[],
  ) {
    this.from = Int32Array.from(contingent, (line) => lines[line].from);
    this.to = Int32Array.from(contingent, (line) => lines[line].to);
  }

  screened(flowMw: Float64Array): ScreenedFlows {
    const { contingent } = this;
    const lostMw = new Float64Array(contingent.length);
    let largestLostMw = 0;
    for (let at = 0; at < lostMw.length; at++) {
      lostMw[at] = flowMw[contingent[at]];
      if (Math.abs(lostMw[at]) > largestLostMw) largestLostMw = Math.abs(lostMw[at]);
    }
    return { flowMw, lostMw, largestLostMw };
  }

  /** The worst contingency and the size of the flow that it leaves. Exact if that is above `floorMw`, else perhaps too low. */
  worst(line: number, { flowMw, lostMw, largestLostMw }: ScreenedFlows, floorMw: number) {
    const { positions, factors, rest } = this.largeFactors(line);
    const ownMw = flowMw[line];
    let worstMw = -1;
    let worstAt = 0;
    // A factor matters only if it can move more than this.
    let roomMw = floorMw + ROUNDING_MW - Math.abs(ownMw);
    for (let k = 0; k < factors.length && (k === 0 || Math.abs(factors[k]) * largestLostMw > roomMw); k++) {
      const afterMw = Math.abs(ownMw + factors[k] * lostMw[positions[k]]);
      if (afterMw <= worstMw) continue;
      worstMw = afterMw;
      worstAt = positions[k];
      roomMw = Math.max(roomMw, afterMw + ROUNDING_MW - Math.abs(ownMw));
    }
    if (rest * largestLostMw > roomMw) {
      const all = this.allFactors(line);
      for (let at = 0; at < all.length; at++) {
        const afterMw = Math.abs(ownMw + all[at] * lostMw[at]);
        if (afterMw <= worstMw) continue;
        worstMw = afterMw;
        worstAt = at;
      }
    }
    return { worstMw, outaged: this.contingent[worstAt] };
  }

  private largeFactors(line: number): LargeFactors {
    const known = this.large[line];
    if (known) return known;
    const all = this.allFactors(line);
    const candidates: number[] = [];
    let rest = 0;
    // The first two are always kept, so that even a line which no contingency affects has another's contingency to report.
    for (let at = 0; at < all.length; at++) {
      if (at < 2 || Math.abs(all[at]) >= SMALL_FACTOR) candidates.push(at);
      else rest = Math.max(rest, Math.abs(all[at]));
    }
    candidates.sort((a, b) => Math.abs(all[b]) - Math.abs(all[a]));
    if (candidates.length > MOST_KEPT) rest = Math.max(rest, Math.abs(all[candidates[MOST_KEPT]]));
    const kept = candidates.slice(0, MOST_KEPT);
    const large = { positions: new Int32Array(kept), factors: new Float64Array(kept.map((at) => all[at])), rest };
    this.large[line] = large;
    return large;
  }

  private allFactors(line: number): Float64Array {
    if (this.held?.line === line) return this.held.factors;
    this.bypass ??= Float64Array.from(this.contingent, (outaged) => this.network.bypassShare(outaged));
    const { from, to, bypass, contingent } = this;
    const shift = this.network.ptdf(line);
    const factors = new Float64Array(contingent.length);
    for (let at = 0; at < factors.length; at++) {
      factors[at] = contingent[at] === line ? -1 : (shift[from[at]] - shift[to[at]]) / bypass[at];
    }
    this.held = { line, factors };
    return factors;
  }
}
