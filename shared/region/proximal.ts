import { combined } from '../admm/vectors.ts';
import { resourceBuses } from '../model/aggregates.ts';
import { addForm, type Form, type Program } from '../model/program.ts';
import { type Dispatch, pointCount, type RegionCase } from '../model/region.ts';
import { hasColumns, KEYS_PER_POINT, VAST_MW } from '../model/region-program.ts';
import type { Shadows } from '../model/shadows.ts';
import type { Solver } from '../model/solver.ts';
import type { ConstraintSet } from './patterns.ts';
import type { Iterate } from './state.ts';
import type { Model } from './subproblem.ts';

export interface ProximalStep {
  dispatch: Dispatch;
  ownPrices: Float64Array;
  shadows?: Shadows;
  iterate: Iterate;
  /** By point: the MW that its group moved, and the MW that its weight expected of the change in marginal cost. */
  travel: { movedMw: Float32Array; expectedMw: Float32Array };
}

/** Points of one step that the constraints cannot tell apart. The penalty is on their sum, so they trade freely inside. */
export type Group = number[];

/** Segment ends, in units of the move expected of a group. One lands on that move, so the square is exact there. */
const BREAKS = [0.25, 1, 4, 16];

/** By step, with points counted within it. Steps with the same constraints share their groups, in later epochs too. */
export function groupPoints(
  region: RegionCase,
  { constraints, patterns }: ConstraintSet,
  tolerance: number,
): Group[][] {
  const byStep: Float64Array[][] = Array.from({ length: region.steps }, () => []);
  for (const { shape, step } of constraints) {
    const pattern = patterns[shape];
    if (pattern) byStep[step].push(pattern);
  }
  const last = lastGroups.get(region);
  const isSame = (own: Float64Array[], other?: Float64Array[]) =>
    own.length === other?.length && own.every((pattern, at) => pattern === other[at]);
  const busy = last?.busy ?? resourceBuses(region);
  const groups: Group[][] = [];
  byStep.forEach((own, t) => {
    if (last?.tolerance === tolerance && isSame(own, last.byStep[t])) groups.push(last.groups[t]);
    else groups.push(isSame(own, byStep[t - 1]) ? groups[t - 1] : groupsOf(region, busy, own, tolerance));
  });
  lastGroups.set(region, { busy, tolerance, byStep, groups });
  return groups;
}

const lastGroups = new WeakMap<
  RegionCase,
  { busy: Set<number>; tolerance: number; byStep: Float64Array[][]; groups: Group[][] }
>();

function groupsOf(
  region: RegionCase,
  busy: Set<number>,
  patterns: readonly Float64Array[],
  tolerance: number,
): Group[] {
  const comparable: Group[] = [];
  const groups: Group[] = [];
  for (let j = 0; j < pointCount(region); j++) {
    if (patterns.every((pattern) => pattern[j] === 0)) continue;
    // With many constraints, comparing every bus would cost more than it saves: one with no units can only shed.
    const alone = patterns.length > 8 && !busy.has(j);
    const alike = alone
      ? undefined
      : comparable.find(([k]) => patterns.every((p) => Math.abs(p[j] - p[k]) <= tolerance));
    if (alike) alike.push(j);
    else if (groups.push([j]) && !alone) comparable.push(groups[groups.length - 1]);
  }
  return groups;
}

/** The square of one group that can move, in the step whose points begin at `first`. */
interface Square {
  group: Group;
  first: number;
  form: Form;
  weight: number;
  centreMw: number;
  pull: number;
}

/**
 * Equation (2) in Douglas-Rachford form: own cost, less revenue at the extrapolated prices, plus for each group the
 * square of its move over twice its weight. Undefined if the model has no schedule.
 */
export function proximalStep(
  model: Model,
  from: Iterate,
  prices: Float64Array,
  { groups, weights, priceScale }: { groups: Group[][]; weights: Float32Array; priceScale: number },
  solver: Solver,
): ProximalStep | undefined {
  const { program, points, firstPointKey } = model.region;
  const marginalCosts = combined(2, prices, -1, from.prices);
  for (let i = 0; i < prices.length; i++) program.addCost(points[i], -marginalCosts[i]);
  const squares = squaresOf(points, groups, weights, from, marginalCosts);
  const leastPull = Math.max(
    (0.25 * squares.reduce((sum, { pull }) => sum + pull, 0)) / squares.length,
    1e-6 * priceScale,
  );
  const squareRows = squares.map(({ group, first, form, weight, centreMw, pull }) =>
    addSquare(
      program,
      firstPointKey + KEYS_PER_POINT * (first + group[0]),
      form,
      centreMw,
      weight,
      weight * Math.max(pull, leastPull),
    ),
  );

  const basis = from.basis?.slice() ?? new Uint8Array(model.keyCount);
  const optimum = solver.relaxation(program, basis);
  if (!optimum) return undefined;
  const solved = model.read(optimum);
  squares.forEach(({ group, first }, at) => {
    if (squareRows[at] >= 0) for (const j of group) marginalCosts[first + j] += optimum.rowDuals[squareRows[at]];
  });
  const iterate = { pointMw: solved.dispatch.pointMw, prices, marginalCosts, basis };
  return { ...solved, iterate, travel: travelOf(groups, weights, from, iterate) };
}

function squaresOf(
  points: Form[],
  groups: Group[][],
  weights: Float32Array,
  from: Iterate,
  marginalCosts: Float64Array,
): Square[] {
  const squares: Square[] = [];
  for (let t = 0, first = 0; t < groups.length; t++, first += points.length / groups.length) {
    for (const group of groups[t]) {
      if (group.length === 1 && !hasColumns(points[first + group[0]])) continue;
      const form: Form = [];
      let weight = 0;
      let centreMw = 0;
      let pullMw = 0;
      for (const j of group) {
        const i = first + j;
        addForm(form, points[i], 1);
        weight += weights[i];
        centreMw += from.pointMw[i];
        pullMw += weights[i] * (marginalCosts[i] - from.marginalCosts[i]);
      }
      if (hasColumns(form)) squares.push({ group, first, form, weight, centreMw, pull: Math.abs(pullMw) / weight });
    }
  }
  return squares;
}

/** Adds the epoch's travel so far to this iteration's. */
export function addTravel(travel: ProximalStep['travel'], before?: ProximalStep['travel']): ProximalStep['travel'] {
  const { movedMw, expectedMw } = travel;
  for (let i = 0; before && i < movedMw.length; i++) {
    movedMw[i] += before.movedMw[i];
    expectedMw[i] += before.expectedMw[i];
  }
  return travel;
}

export function travelOf(groups: Group[][], weights: Float32Array, from: Iterate, to: Iterate): ProximalStep['travel'] {
  const travel = { movedMw: new Float32Array(weights.length), expectedMw: new Float32Array(weights.length) };
  for (let t = 0, first = 0; t < groups.length; t++, first += weights.length / groups.length) {
    for (const group of groups[t]) {
      let moved = 0;
      let expected = 0;
      for (const j of group) {
        const i = first + j;
        moved += to.pointMw[i] - from.pointMw[i];
        expected += weights[i] * (to.marginalCosts[i] - from.marginalCosts[i]);
      }
      for (const j of group) {
        travel.movedMw[first + j] = Math.abs(moved);
        travel.expectedMw[first + j] = Math.abs(expected);
      }
    }
  }
  return travel;
}

/** HiGHS cannot warm-start a quadratic program, so the square is its chords. The last is steep enough for any move. */
export function addSquare(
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
    const slope = (fromMw + toMw) / (2 * weight);
    const widthMw = last ? Infinity : toMw - fromMw;
    form.push(program.variable(k === 0 ? key + 1 : -key - 1, slope, 0, widthMw), -1);
    form.push(program.variable(-key - 1, slope, 0, widthMw), 1);
    fromMw += widthMw;
  }
  return program.row(key, form, centreMw, centreMw);
}
