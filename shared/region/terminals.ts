import type { WeightedLines } from '../admm/overloads.ts';
import { addScaled, dot } from '../admm/vectors.ts';
import type { Party } from '../grid/seams.ts';
import type { Epoch, TerminalPrices } from '../protocol/epoch.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import type { Interior } from './interior.ts';
import type { ConstraintSet, Patterns } from './patterns.ts';

/** What an unnamed flow is, which only its region knows. It holds in the steps with that `interior`. */
export interface OwnFlow {
  interior: number;
  lines: WeightedLines;
}

/** Maps a region's points to its terminals, and prices back. `flows` is always the region's list, by id. */
export class Terminals {
  readonly pointCount: number;
  private readonly fixed = new Map<Interior, Float64Array[]>();
  private readonly patterns = new Map<string, Float64Array | null>();
  private latest?: { epochId: number; set: ConstraintSet };

  constructor(
    private readonly party: Party,
    private readonly interiors: readonly Interior[],
    private readonly layout: TerminalLayout,
    private readonly region: number,
  ) {
    this.pointCount = party.grid.buses.length + party.grid.reserves.length + layout.extraCounts[region];
  }

  /** By terminal of one step: its coefficients. Those of buses and flows stop at the last bus. */
  coefficients(step: number, flows: readonly OwnFlow[], ids: readonly number[]): Float64Array[] {
    const interior = this.interiors[step];
    const { grid, pooled } = this.party;
    if (!this.fixed.has(interior)) {
      const firstExtra = grid.buses.length + grid.reserves.length;
      const extras = Array.from({ length: this.pointCount - firstExtra }, (_, at) => firstExtra + at);
      const points = [...pooled.map((reserve) => grid.buses.length + reserve), ...extras];
      const only = (point: number) => Float64Array.from({ length: point + 1 }, (_, at) => Number(at === point));
      this.fixed.set(interior, [...interior.reach, ...points.map(only)]);
    }
    return [...(this.fixed.get(interior) ?? []), ...ids.map((id) => interior.factorsOf(flows[id].lines).factors)];
  }

  /** By step, then terminal. */
  valuesOf(points: Float64Array, flows: readonly OwnFlow[], idsByStep: readonly number[][]): Float64Array[] {
    return idsByStep.map((ids, t) => {
      const rows = this.coefficients(t, flows, ids);
      const values = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) values[i] = dot(rows[i], points, t * this.pointCount);
      return values;
    });
  }

  /** The weights of one step, from `first` on, as the terminals feel them. */
  matrix(rows: readonly Float64Array[], weights: Float32Array, first: number): Float64Array {
    const matrix = new Float64Array(rows.length ** 2);
    const weighted = new Float64Array(this.pointCount);
    rows.forEach((row, i) => {
      weighted.fill(0);
      for (let j = 0; j < row.length; j++) weighted[j] = row[j] * weights[first + j];
      for (let k = 0; k <= i; k++) matrix[i * rows.length + k] = matrix[k * rows.length + i] = dot(rows[k], weighted);
    });
    return matrix;
  }

  constraintsOf({ id, constraints, shapes }: Epoch, flows: readonly OwnFlow[]): ConstraintSet {
    if (this.latest?.epochId === id) return this.latest.set;
    const patterns: Patterns = [];
    for (const { subject, step, shape } of constraints) {
      if (patterns[shape] !== undefined) continue;
      const { key, factors } = shapes[shape];
      if (!this.patterns.has(key)) {
        const own = subject.kind === 'flow' ? subject.flows.filter(({ region }) => region === this.region) : [];
        const amounts = [...this.layout.ownPart(factors, this.region), ...own.map(({ weight }) => weight)];
        const pattern = new Float64Array(this.pointCount);
        const ids = own.map(({ flow }) => flow);
        for (const [i, row] of this.coefficients(step, flows, ids).entries()) addScaled(pattern, row, amounts[i]);
        // The shares of a bus's injection sum to 1, up to rounding, and equal buses must look equal.
        if (subject.kind === 'balance') for (const [j, share] of pattern.entries()) pattern[j] = Math.round(share);
        this.patterns.set(key, pattern.some((factor) => factor !== 0) ? pattern : null);
      }
      patterns[shape] = this.patterns.get(key) ?? null;
    }
    this.latest = { epochId: id, set: { constraints, patterns } };
    return this.latest.set;
  }

  /** By step and point. */
  pricesAt(prices: TerminalPrices, flows: readonly OwnFlow[]): { system: Float64Array; congestion: Float64Array } {
    const { pointCount, interiors, layout, region } = this;
    const spread = (values: Float64Array) => {
      const result = new Float64Array(pointCount * interiors.length);
      for (let t = 0; t < interiors.length; t++) {
        const own = layout.ownPart(values, region, t);
        for (const [i, row] of this.coefficients(t, flows, []).entries())
          addScaled(result, row, own[i], t * pointCount);
      }
      return result;
    };
    const congestion = spread(prices.congestion);
    for (const { flow, step, price } of prices.flows.filter((part) => part.region === region)) {
      addScaled(congestion, interiors[step].factorsOf(flows[flow].lines).factors, price, step * pointCount);
    }
    return { system: spread(prices.system), congestion };
  }
}
