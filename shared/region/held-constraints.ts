import { elementName } from '../admm/constraints.ts';
import { addForm, type Form, NO_KEY, ONE, type Variable, ZERO } from '../model/program.ts';
import { hasColumns, KEYS_PER_POINT, type RegionProgram } from '../model/region-program.ts';
import type { Optimum } from '../model/solver.ts';
import type { Constraint } from '../protocol/epoch.ts';
import type { ConstraintSet } from './patterns.ts';

/** Basis keys past the region's own. */
export const KEYS_PER_CONSTRAINT = 4;

/**
 * Adds constraints as they are, not as prices: the others are held at `othersMw`, and a violation pays its penalty.
 * Returns a reader of their prices.
 */
export function addHeldConstraints(
  model: RegionProgram,
  set: ConstraintSet,
  penaltyOf: (constraint: Constraint) => number,
  othersMw?: Float64Array,
): (optimum: Optimum) => Float64Array {
  const { program } = model;
  const formOf = constraintForms(model, set);
  // A line pays for its worst excess alone, so its constraints in one step share a variable.
  const overflows = new Map<string, Variable>();
  const programRows = set.constraints.map((constraint, i) => {
    const form = formOf(constraint);
    if (!form) return [];
    const lowerMw = constraint.lowerMw - (othersMw?.[i] ?? 0);
    const upperMw = constraint.upperMw - (othersMw?.[i] ?? 0);
    const key = model.keyCount + KEYS_PER_CONSTRAINT * i;
    const penalty = penaltyOf(constraint);
    const excess = (slot: number) => (penalty < Infinity ? program.variable(key + slot, penalty, 0, Infinity) : ZERO);
    if (constraint.subject.kind !== 'flow' || constraint.subject.element.kind === 'loss') {
      const surplus = upperMw < Infinity ? excess(3) : ZERO;
      return [program.row(key, [...form, excess(2), 1, surplus, -1], lowerMw, upperMw, true)];
    }
    const name = `${elementName(constraint.subject.element)} ${constraint.step}`;
    const overflow = overflows.get(name) ?? excess(2);
    overflows.set(name, overflow);
    return [
      program.row(key, [...form, overflow, 1], lowerMw, Infinity, true),
      program.row(key + 1, [...form, overflow, -1], -Infinity, upperMw, true),
    ];
  });
  return ({ rowDuals }) =>
    Float64Array.from(programRows, (own, i) => {
      const dual = own.reduce((sum, constraint) => sum + (rowDuals[constraint] ?? 0), 0);
      const { lowerMw, upperMw } = set.constraints[i];
      return Number.isFinite(dual > 0 ? lowerMw : upperMw) ? dual : 0;
    });
}

/** Gives a constraint's form. Where a step has several flow constraints, each bus enters them as one column, not as its segments. */
export function constraintForms(
  model: RegionProgram,
  { constraints, patterns }: ConstraintSet,
): (constraint: Constraint) => Form | undefined {
  const { program, points } = model;
  const flowRows: number[] = [];
  for (const { subject, step } of constraints) if (subject.kind === 'flow') flowRows[step] = (flowRows[step] ?? 0) + 1;
  const compact = (i: number) => {
    if (points[i].length <= 6) return;
    const key = model.firstPointKey + KEYS_PER_POINT * i;
    const injection = program.variable(key + 1, 0, ...program.range(points[i]));
    program.row(key, [...points[i], injection, -1], 0, 0);
    points[i] = [injection, 1];
  };
  return ({ subject, step, shape }) => {
    const pattern = patterns[shape];
    if (!pattern) return undefined;
    const form: Form = [ONE, 0];
    for (let j = 0; j < pattern.length; j++) {
      const i = step * pattern.length + j;
      if (pattern[j] === 0) continue;
      if (subject.kind !== 'reserve' && flowRows[step] > 2) compact(i);
      if (points[i].length === 2 && points[i][0] === ONE) form[1] += pattern[j] * points[i][1];
      else addForm(form, points[i], pattern[j]);
    }
    return form;
  };
}

/** A small charge on moving any point. */
export function addInertia({ program, points }: RegionProgram, fromMw: Float64Array, costPerMw: number): void {
  const move = () => program.variable(NO_KEY, costPerMw, 0, Infinity);
  points.forEach((form, i) => {
    if (hasColumns(form)) program.row(NO_KEY, [...form, move(), -1, move(), 1], fromMw[i], fromMw[i]);
  });
}
