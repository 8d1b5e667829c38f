import type { WeightedLines } from '../admm/overloads.ts';
import { addScaled, dot, sum } from '../admm/vectors.ts';
import type { Party } from '../grid/seams.ts';
import { lossPoint, lossyFlowPoint, pointCount, type RegionCase } from '../model/region.ts';
import type { Epoch, TerminalPrices } from '../protocol/epoch.ts';
import type { TerminalLayout } from '../protocol/layout.ts';
import type { Interior } from './interior.ts';
import type { ConstraintSet, Patterns } from './patterns.ts';

/** What an unnamed flow is, which only its region knows. It holds in the steps with that `interior`. */
export interface OwnFlow {
  interior: number;
  lines: WeightedLines;
  /** For a lossy line: the point of the flow that the region chooses for it, which is taken off. */
  chosen?: number;
}

/** Maps a region's points to its terminals, and prices back. `flows` is always the region's list, by id. */
export class Terminals {
  readonly pointCount: number;
  private readonly fixed = new Map<Interior, Float64Array[]>();
  private readonly patterns = new Map<string, Float64Array | null>();
  private readonly products = new Map<Float64Array, Float64Array>();
  private readonly flowRows = new WeakMap<Float64Array, Float64Array[]>();
  private latest?: { epochId: number; set: ConstraintSet };

  constructor(
    private readonly party: Party,
    private readonly own: RegionCase,
    private readonly interiors: readonly Interior[],
    private readonly layout: TerminalLayout,
    private readonly region: number,
  ) {
    this.pointCount = pointCount(own);
  }

  /** By terminal of one step: its coefficients. Each stops at its last point. */
  coefficients(step: number, flows: readonly OwnFlow[], ids: readonly number[]): Float64Array[] {
    const interior = this.interiors[step];
    const { grid, pooled } = this.party;
    if (!this.fixed.has(interior)) {
      const firstExtra = lossyFlowPoint(this.own, this.own.losses.length);
      const covers = pooled.flatMap((reserve) => {
        const cover = this.own.covers.findIndex((one) => one.reserve === reserve);
        return cover < 0 ? [] : [lossPoint(this.own, cover), lossPoint(this.own, cover) + 1];
      });
      const extras = Array.from({ length: this.pointCount - firstExtra }, (_, at) => firstExtra + at);
      const points = [...pooled.map((reserve) => grid.buses.length + reserve), ...covers, ...extras];
      const only = (point: number) => Float64Array.from({ length: point + 1 }, (_, at) => Number(at === point));
      this.fixed.set(interior, [...interior.reach, ...points.map(only)]);
    }
    return [...(this.fixed.get(interior) ?? []), ...ids.map((id) => this.flowRow(step, flows[id]))];
  }

  flowRow(step: number, { lines, chosen }: Omit<OwnFlow, 'interior'>): Float64Array {
    const { factors } = this.interiors[step].factorsOf(lines);
    if (chosen === undefined) return factors;
    const rows = this.flowRows.get(factors) ?? [];
    this.flowRows.set(factors, rows);
    rows[chosen] ??= Float64Array.from({ length: chosen + 1 }, (_, point) =>
      point === chosen ? -1 : (factors[point] ?? 0),
    );
    return rows[chosen];
  }

  /** By step, then terminal. */
  valuesOf(points: Float64Array, flows: readonly OwnFlow[], idsByStep: readonly number[][]): Float64Array[] {
    const rowsByStep = idsByStep.map((ids, t) => this.coefficients(t, flows, ids));
    // One buffer crosses between threads far sooner than one for each step.
    const values = new Float64Array(sum(rowsByStep.map(({ length }) => length)));
    let next = 0;
    return rowsByStep.map((rows, t) => {
      for (const row of rows) values[next++] = dot(row, points, t * this.pointCount);
      return values.subarray(next - rows.length, next);
    });
  }

  /** Its fixed terminals by step, and then its flows in the order in which `prices` lists them. */
  pricedValuesOf(points: Float64Array, prices: TerminalPrices, flows: readonly OwnFlow[]) {
    const { interiors, pointCount, region } = this;
    const own = prices.flows.filter((part) => part.region === region);
    return {
      terminalMw: this.valuesOf(
        points,
        flows,
        interiors.map(() => []),
      ),
      flowMw: Float64Array.from(own, ({ flow, step }) =>
        dot(this.flowRow(step, flows[flow]), points, step * pointCount),
      ),
    };
  }

  /**
   * The weights of one step's points, as its terminals feel them. Most buses have no unit, and all the same weight. Their
   * part is that weight times products that are worked out once.
   */
  matrix(step: number, flows: readonly OwnFlow[], ids: readonly number[], weights: Float32Array): Float64Array {
    const rows = this.coefficients(step, flows, ids);
    const size = rows.length;
    const buses = this.party.grid.buses.length;
    const usual = majority(weights.subarray(0, buses));
    const unusual: number[] = [];
    for (let j = 0; j < this.pointCount; j++) if (weights[j] !== (j < buses ? usual : 0)) unusual.push(j);
    const packed = new Float64Array(size * unusual.length);
    const weighted = new Float64Array(unusual.length);
    const matrix = new Float64Array(size * size);
    const fixedCount = size - ids.length;
    for (let i = 0; i < size; i++) {
      const row = rows[i];
      for (let at = 0; at < unusual.length; at++) {
        const j = unusual[at];
        packed[i * unusual.length + at] = j < row.length ? row[j] : 0;
        weighted[at] = packed[i * unusual.length + at] * (weights[j] - (j < buses ? usual : 0));
      }
      const products = this.productsOf(row, rows, fixedCount);
      const onBuses = row.length > buses ? row.subarray(0, buses) : row;
      for (let k = 0; k <= i; k++) {
        const product = k < fixedCount ? products[k] : dot(onBuses, rows[k]);
        matrix[i * size + k] = matrix[k * size + i] = usual * product + dot(weighted, packed, k * unusual.length);
      }
      matrix[i * size + i] = Math.max(matrix[i * size + i], 0);
    }
    return matrix;
  }

  /** Over the buses, with each of the fixed terminals' rows. */
  private productsOf(row: Float64Array, rows: readonly Float64Array[], fixedCount: number): Float64Array {
    const known = this.products.get(row);
    if (known) return known;
    const onBuses = row.subarray(0, this.party.grid.buses.length);
    const products = Float64Array.from(rows.slice(0, fixedCount), (other) => dot(onBuses, other));
    this.products.set(row, products);
    return products;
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
      addScaled(congestion, this.flowRow(step, flows[flow]), price, step * pointCount);
    }
    return { system: spread(prices.system), congestion };
  }
}

/** The value that more than half of these have, if any does, and else some one of them (Boyer and Moore's vote). */
function majority(values: Float32Array): number {
  let [leader, lead] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (lead === 0) leader = values[i];
    lead += values[i] === leader ? 1 : -1;
  }
  return leader;
}
