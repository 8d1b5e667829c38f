/** A column's index or, when negative, a constant. Constants never reach the solver. */
export type Variable = number;

/** A linear form, as alternating variables and coefficients. */
export type Form = number[];

export const ZERO: Variable = -1;
export const ONE: Variable = -2;

/** The key of a column or row whose place in the basis is not worth remembering. */
export const NO_KEY = 0;

const TOLERANCE = 1e-7;

/**
 * A linear program under construction. A region builds one for every iteration, with most statuses held, so it folds
 * constants and drops idle rows as it goes: a simplex that starts from a basis gets no presolve.
 *
 * Keys name columns and rows across programs of different shapes, so that a basis can be carried from one to the next.
 */
export class Program {
  readonly cost: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly columnKeys: number[] = [];
  readonly binaries: number[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly rowKeys: number[] = [];
  readonly starts: number[] = [0];
  readonly indices: number[] = [];
  readonly values: number[] = [];
  offset = 0;
  /** Set when constants alone break a rule. */
  contradictory = false;
  /** It has a block for each of several scenarios, which only its binaries link. */
  hasBlocks = false;
  private readonly constants = [0, 1];
  /** Where each column last appeared in `indices`, to merge a column named twice in a row. */
  private readonly lastEntry: number[] = [];

  variable(key: number, cost: number, lower: number, upper: number): Variable {
    if (upper > lower) {
      this.cost.push(cost);
      this.lower.push(lower);
      this.upper.push(upper);
      this.lastEntry.push(-1);
      return this.columnKeys.push(key) - 1;
    }
    if (upper < lower - TOLERANCE) this.contradictory = true;
    this.offset += cost * lower;
    if (lower === 0) return ZERO;
    return lower === 1 ? ONE : -this.constants.push(lower);
  }

  binary(key: number, cost: number, lower: number, upper: number): Variable {
    const variable = this.variable(key, cost, lower, upper);
    if (variable >= 0) this.binaries.push(variable);
    return variable;
  }

  addCost(form: Form, scale: number): void {
    for (let i = 0; i < form.length; i += 2) {
      const variable = form[i];
      if (variable >= 0) this.cost[variable] += scale * form[i + 1];
      else this.offset += scale * form[i + 1] * this.constants[~variable];
    }
  }

  /**
   * Adds `lower <= form <= upper`. Returns the row's index, or -1 where bounds on its columns say as much.
   * A row whose dual is wanted stays a row even with a single column.
   */
  row(key: number, form: Form, lower: number, upper: number, priced = false): number {
    const start = this.indices.length;
    const constant = this.append(form, start);
    const low = lower - constant;
    const high = upper - constant;
    const count = this.indices.length - start;
    if (count > (priced ? 0 : 1) && this.canBind(start, low, high)) {
      this.starts.push(this.indices.length);
      this.rowLower.push(low);
      this.rowUpper.push(high);
      return this.rowKeys.push(key) - 1;
    }
    if (count === 1) this.tighten(this.indices[start], this.values[start], low, high);
    else if (count === 0 && (low > TOLERANCE || high < -TOLERANCE)) this.contradictory = true;
    for (let i = 0; i < count; i++) {
      this.indices.pop();
      this.values.pop();
    }
    return -1;
  }

  /** The least and the most that the bounds on its columns let a form be. */
  range(form: Form): [number, number] {
    let least = 0;
    let most = 0;
    for (let i = 0; i < form.length; i += 2) {
      const variable = form[i];
      const coefficient = form[i + 1];
      if (coefficient === 0) continue;
      const low = variable < 0 ? this.constants[~variable] : this.lower[variable];
      const high = variable < 0 ? low : this.upper[variable];
      least += coefficient * (coefficient > 0 ? low : high);
      most += coefficient * (coefficient > 0 ? high : low);
    }
    return [least, most];
  }

  /** The least that the objective can be if the rows are ignored. */
  leastObjective(): number {
    return this.offset + this.range(this.cost.flatMap((cost, column) => [column, cost]))[0];
  }

  value(variable: Variable, solution: Float64Array): number {
    return variable >= 0 ? solution[variable] : this.constants[~variable];
  }

  evaluate(form: Form, solution: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < form.length; i += 2) sum += form[i + 1] * this.value(form[i], solution);
    return sum;
  }

  /** Appends the form's columns to the open row and returns the sum of its constants. */
  private append(form: Form, start: number): number {
    let constant = 0;
    for (let i = 0; i < form.length; i += 2) {
      const variable = form[i];
      const coefficient = form[i + 1];
      if (variable < 0) {
        constant += coefficient * this.constants[~variable];
      } else if (Math.abs(coefficient) > 1e-9) {
        const entry = this.lastEntry[variable];
        if (entry >= start && entry < this.indices.length && this.indices[entry] === variable) {
          this.values[entry] += coefficient;
        } else {
          this.lastEntry[variable] = this.indices.push(variable) - 1;
          this.values.push(coefficient);
        }
      }
    }
    return constant;
  }

  private canBind(start: number, low: number, high: number): boolean {
    let least = 0;
    let most = 0;
    for (let i = start; i < this.indices.length; i++) {
      const column = this.indices[i];
      const value = this.values[i];
      if (value === 0) continue;
      least += value * (value > 0 ? this.lower[column] : this.upper[column]);
      most += value * (value > 0 ? this.upper[column] : this.lower[column]);
    }
    return least < low - 1e-9 || most > high + 1e-9;
  }

  private tighten(column: number, value: number, low: number, high: number): void {
    if (Math.abs(value) <= 1e-9) {
      if (low > TOLERANCE || high < -TOLERANCE) this.contradictory = true;
      return;
    }
    const lower = Math.max(this.lower[column], (value > 0 ? low : high) / value);
    const upper = Math.min(this.upper[column], (value > 0 ? high : low) / value);
    if (lower > upper + TOLERANCE) this.contradictory = true;
    this.lower[column] = Math.min(lower, this.upper[column]);
    this.upper[column] = Math.max(upper, this.lower[column]);
  }
}

/** Appends `scale` times `source` to `target`, and returns `target`. */
export function addForm(target: Form, source: Form, scale: number): Form {
  for (let i = 0; i < source.length; i += 2) target.push(source[i], scale * source[i + 1]);
  return target;
}

/** All that a resource needs of a solver. Undefined for an infeasible program. */
export interface LinearSolver {
  relaxation(program: Program): { bound: number; values: Float64Array } | undefined;
}
