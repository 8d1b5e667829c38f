import type { HighsConstants, Model } from 'highs';
import type { Program } from './program.ts';

export interface Search {
  /** The best whole solution found. */
  best?: { values: Float64Array; objective: number };
  /** Whether nothing better by more than the gap is left. */
  complete: boolean;
  /** The relaxation's objective. */
  bound: number;
}

/**
 * Depth-first branch and bound on the warm simplex. Rounding a region's few fractional units usually takes a dozen
 * nodes, which is less work than HiGHS spends preparing a mixed-integer solve. `start` gives the binaries to try first,
 * and `pivots` is the most for all nodes together.
 */
export function branchAndBound(
  model: Model,
  program: Program,
  { gap, nodes, start, pivots }: { gap: number; nodes: number; start?: number[]; pivots?: number },
  { optimal, infeasible }: HighsConstants['modelStatus'],
): Search {
  const search: Search = { complete: true, bound: -Infinity };
  let left = nodes;
  const solve = () => {
    if (left-- <= 0 || pivots === 0) return undefined;
    if (pivots) model.options.set('simplex_iteration_limit', pivots);
    if (model.raw.run().status === -1) return undefined;
    pivots &&= Math.max(pivots - Number(model.info.get('simplex_iteration_count')), 0);
    return model.getModelStatus();
  };
  const visit = (parentObjective: number): void => {
    const cutoff = () => (search.best?.objective ?? Infinity) - gap;
    if (parentObjective >= cutoff()) return;
    const status = solve();
    if (status !== optimal) {
      search.complete &&= status === infeasible;
      return;
    }
    const objective = model.getObjectiveValue();
    if (parentObjective === -Infinity) search.bound = objective;
    if (objective >= cutoff()) return;
    const values = model.getSolution().colValue;
    const column = mostFractional(program.binaries, values);
    if (column < 0) {
      search.best = { values, objective };
      return;
    }
    for (const value of values[column] > 0.4 ? [1, 0] : [0, 1]) {
      model.changeColBounds(column, value, value);
      visit(objective);
    }
    model.changeColBounds(column, program.lower[column], program.upper[column]);
  };
  const { binaries, lower, upper } = program;
  if (start && binaries.length > 0) {
    const columns = { kind: 'set', indices: Int32Array.from(binaries) } as const;
    const bounds = (all: number[]) => Float64Array.from(binaries, (column) => all[column]);
    model.changeColsBounds(columns, Float64Array.from(start), Float64Array.from(start));
    visit(-Infinity);
    model.changeColsBounds(columns, bounds(lower), bounds(upper));
  }
  visit(-Infinity);
  return search;
}

function mostFractional(binaries: readonly number[], values: Float64Array): number {
  let chosen = -1;
  let largest = 1e-7;
  for (const column of binaries) {
    const fraction = Math.min(values[column], 1 - values[column]);
    if (fraction > largest) [chosen, largest] = [column, fraction];
  }
  return chosen;
}
