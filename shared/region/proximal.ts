import { resourceBuses } from '../model/aggregates.ts';
import { addForm, type Form, type Program } from '../model/program.ts';
import { type Dispatch, pointCount, type RegionCase } from '../model/region.ts';
import { hasColumns, KEYS_PER_POINT, VAST_MW } from '../model/region-program.ts';
import type { Basis, Solver } from '../model/solver.ts';
import type { RowSet } from './patterns.ts';
import type { Model } from './subproblem.ts';

/** A region's place in the iteration. Each vector is by point. */
export interface Iterate {
  pointMw: Float64Array;
  /** The coupling's prices that it last used. */
  prices: Float64Array;
  /** Its own marginal costs there. */
  marginalCosts: Float64Array;
  basis?: Basis;
}

export interface ProximalStep {
  dispatch: Dispatch;
  ownPrices: Float64Array;
  iterate: Iterate;
  /** By point: the MW that its group moved, and the MW that its weight expected of the change in marginal cost. */
  travel: { movedMw: Float32Array; expectedMw: Float32Array };
}

/** Points of one step that the rows cannot tell apart. The penalty is on their sum, so they trade freely inside. */
export type Group = number[];

/** Segment ends, in units of the move expected of a group. One lands on that move, so the square is exact there. */
const BREAKS = [0.25, 1, 4, 16];

export function groupPoints(region: RegionCase, { rows, patterns }: RowSet, tolerance: number): Group[] {
  const count = pointCount(region);
  const byStep: Float64Array[][] = Array.from({ length: region.steps }, () => []);
  for (const row of rows) {
    const pattern = patterns[row.shape];
    if (pattern) byStep[row.step].push(pattern);
  }
  const busy = resourceBuses(region);
  return byStep.flatMap((own, t) => {
    const leaders: number[] = [];
    const groups: Group[] = [];
    for (let j = 0; j < count; j++) {
      if (own.every((pattern) => pattern[j] === 0)) continue;
      // With many rows, comparing every bus would cost more than it saves: one with no units can only shed.
      const alone = own.length > 8 && !busy.has(j);
      const alike = alone
        ? -1
        : leaders.findIndex((k) => k >= 0 && own.every((p) => Math.abs(p[j] - p[k]) <= tolerance));
      if (alike >= 0) groups[alike].push(t * count + j);
      else {
        leaders.push(alone ? -1 : j);
        groups.push([t * count + j]);
      }
    }
    return groups;
  });
}

/**
 * Equation (2) in Douglas-Rachford form: own cost, less revenue at the extrapolated prices, plus for each group the
 * square of its move over twice its weight. Undefined if the model has no schedule.
 */
export function proximalStep(
  model: Model,
  from: Iterate,
  prices: Float64Array,
  { groups, weights, priceScale }: { groups: Group[]; weights: Float32Array; priceScale: number },
  solver: Solver,
): ProximalStep | undefined {
  const { program, points, firstPointKey } = model.region;
  const marginalCosts = new Float64Array(prices.length);
  for (let i = 0; i < prices.length; i++) {
    marginalCosts[i] = 2 * prices[i] - from.prices[i];
    program.addCost(points[i], -marginalCosts[i]);
  }

  const terms = groups.map((group) => {
    const form: Form = [];
    let [weight, centreMw, pullMw] = [0, 0, 0];
    for (const i of group) {
      addForm(form, points[i], 1);
      weight += weights[i];
      centreMw += from.pointMw[i];
      pullMw += weights[i] * (marginalCosts[i] - from.marginalCosts[i]);
    }
    return { form, weight, centreMw, pull: Math.abs(pullMw) / weight, live: hasColumns(form) };
  });
  const live = terms.filter((term) => term.live);
  const leastPull = Math.max((0.25 * live.reduce((sum, { pull }) => sum + pull, 0)) / live.length, 1e-6 * priceScale);
  const termRows = terms.map(({ form, weight, centreMw, pull, live }, g) => {
    if (!live) return -1;
    const key = firstPointKey + KEYS_PER_POINT * groups[g][0];
    return addSquare(program, key, form, centreMw, weight, weight * Math.max(pull, leastPull));
  });

  const basis = from.basis?.slice() ?? new Uint8Array(model.keyCount);
  const optimum = solver.relaxation(program, basis);
  if (!optimum) return undefined;
  const { dispatch, ownPrices } = model.read(optimum);
  const [movedMw, expectedMw] = [new Float32Array(prices.length), new Float32Array(prices.length)];
  groups.forEach((group, g) => {
    let [moved, expected] = [0, 0];
    for (const i of group) {
      if (termRows[g] >= 0) marginalCosts[i] += optimum.rowDuals[termRows[g]];
      moved += dispatch.pointMw[i] - from.pointMw[i];
      expected += weights[i] * (marginalCosts[i] - from.marginalCosts[i]);
    }
    for (const i of group) {
      movedMw[i] = Math.abs(moved);
      expectedMw[i] = Math.abs(expected);
    }
  });
  const iterate = { pointMw: dispatch.pointMw, prices, marginalCosts, basis };
  return { dispatch, ownPrices, iterate, travel: { movedMw, expectedMw } };
}

/** HiGHS cannot warm-start a quadratic program, so the square is its chords. The last is steep enough for any move. */
function addSquare(
  program: Program,
  key: number,
  form: Form,
  centreMw: number,
  weight: number,
  scaleMw: number,
): number {
  const [leastMw, mostMw] = program.range(form);
  const rangeMw = Math.min(Math.max(mostMw, centreMw) - Math.min(leastMw, centreMw), VAST_MW);
  const unitMw = Math.max(Math.min(scaleMw, rangeMw), 1e-6);
  let fromMw = 0;
  for (let k = 0; fromMw < Infinity; k++) {
    const last = k === BREAKS.length || BREAKS[k] * unitMw > rangeMw;
    const toMw = last ? Math.max(rangeMw, 4 * fromMw) : BREAKS[k] * unitMw;
    const [slope, widthMw] = [(fromMw + toMw) / (2 * weight), last ? Infinity : toMw - fromMw];
    form.push(program.variable(k === 0 ? key + 1 : -key - 1, slope, 0, widthMw), -1);
    form.push(program.variable(-key - 1, slope, 0, widthMw), 1);
    fromMw += widthMw;
  }
  return program.row(key, form, centreMw, centreMw);
}
