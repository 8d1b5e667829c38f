import type { Highs, Model, OptionValue } from 'highs';
import { branchAndBound, type Search } from './branching.ts';
import { NO_KEY, type Program } from './program.ts';

/** Rounding tries this many nodes of its own, then this many of HiGHS. */
const OWN_NODES = 40;
const HIGHS_NODES = 50;

/** A simplex basis by key: HiGHS's status plus one, and 0 where nothing is known. */
export type Basis = Uint8Array;

export interface Optimum {
  values: Float64Array;
  /** Meaningless after a mixed-integer solve. */
  rowDuals: Float64Array;
  objective: number;
  /** A proven lower bound on the objective. */
  bound: number;
}

export interface MipEffort {
  absoluteGap: number;
  relativeGap?: number;
  /** Leave out restarts and the dearer heuristics, and stop after this many nodes. */
  nodes?: number;
  /** Values for the program's binaries, in order, that are known to be feasible. */
  start?: number[];
}

interface RoundingEffort extends Pick<MipEffort, 'start'> {
  basis?: Basis;
  /** Try only this many nodes of its own, which may find nothing. */
  nodes?: number;
  /** A solution this near the relaxation is not worth a search by HiGHS. */
  tolerated?: number;
}

/** The solver stopped at its time limit, or at the user's wish, with nothing to show. */
export class OutOfTime extends Error {}

const AT_LOWER = 0;
const BASIC = 1;
const LP_OPTIONS = { output_flag: false, simplex_dual_edge_weight_strategy: 1 };
/** From a good basis a solve takes a few dozen pivots: scaling and perturbing would cost more than they save. */
const WARM_OPTIONS = { simplex_scale_strategy: 0, dual_simplex_cost_perturbation_multiplier: 0 };
const QUICK_MIP_OPTIONS = {
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_pscost_minreliable: 0,
};

/** In a program this large, heuristics that solve smaller ones find schedules sooner than branching does. */
const LARGE_COLUMNS = 4000;
const searchOptions = (hasStart: boolean) => ({
  mip_heuristic_run_rens: true,
  mip_heuristic_run_rins: hasStart,
  mip_heuristic_run_root_reduced_cost: hasStart,
});

/**
 * Where open statuses link scenarios, the simplex needs more pivots, and dearer ones, with each scenario. The interior
 * point method grows in proportion, and above this many rows takes as long as a pivot for each third row.
 */
const INTERIOR_ROWS = 6000;
const isHardForSimplex = ({ hasBlocks, binaries, rowKeys }: Program) =>
  hasBlocks && binaries.length > 0 && rowKeys.length > INTERIOR_ROWS;

/** Solves programs with HiGHS, within one allowance of time. Each method gives undefined for an infeasible program. */
export class Solver {
  constructor(
    private readonly highs: Highs,
    private readonly remainingMs: () => number,
    private readonly interrupted?: () => boolean,
  ) {}

  /** Ignores integrality. Starts from `basis`, and leaves the optimal one in it. */
  relaxation(program: Program, basis?: Basis): Optimum | undefined {
    const rows = program.rowKeys.length;
    const isInterior = isHardForSimplex(program);
    const cold = isInterior ? { ...LP_OPTIONS, solver: 'ipm' } : LP_OPTIONS;
    const warm = basis?.some((status) => status !== 0) && rows > 0;
    return this.withModel(program, warm ? LP_OPTIONS : cold, (model) => {
      if (basis && warm) {
        model.options.set({
          ...WARM_OPTIONS,
          simplex_iteration_limit: isInterior ? Math.ceil(rows / 3) : 100 + 2 * rows,
        });
        model.setBasis(restoreBasis(program, basis));
      }
      let status = model.raw.run().status === -1 ? undefined : model.getModelStatus();
      const { optimal, timeLimit } = this.highs.constants.modelStatus;
      if (warm && status !== optimal && status !== timeLimit) {
        // A carried basis can stall, or be too ill-conditioned to trust the verdict.
        model.clearSolver();
        model.options.reset();
        model.options.set({ ...cold, time_limit: Math.min(Math.max(this.remainingMs() / 1000, 0), 1e9) });
        status = model.run().modelStatus;
      }
      if (status === timeLimit) throw new OutOfTime();
      if (status !== optimal) return this.rejectUnlessInfeasible(status);
      if (basis) saveBasis(program, model, basis);
      return read(model, model.getObjectiveValue());
    });
  }

  /**
   * A whole solution within `gap` of the best, or the best that a bounded effort finds. It proves no bound.
   * It is never worse than a feasible `start`.
   */
  rounding(
    program: Program,
    gap: number,
    { basis, nodes, start: known, tolerated = 0 }: RoundingEffort = {},
  ): Optimum | undefined {
    let search: Search = { complete: false, bound: -Infinity };
    const pivots = isHardForSimplex(program) ? program.rowKeys.length : undefined;
    const found = this.withModel(program, { ...LP_OPTIONS, presolve: 'off' }, (model) => {
      if (basis && program.rowKeys.length > 0) model.setBasis(restoreBasis(program, basis));
      search = branchAndBound(
        model,
        program,
        { gap, nodes: nodes ?? OWN_NODES, start: known, pivots },
        this.highs.constants.modelStatus,
      );
      return search.best && { ...search.best, rowDuals: new Float64Array(), bound: -Infinity };
    });
    if (nodes !== undefined || (found && (search.complete || found.objective - search.bound < tolerated))) return found;
    const start = found && program.binaries.map((column) => Math.round(found.values[column]));
    if (found && (this.interrupted?.() || this.remainingMs() <= 0)) return found;
    return this.integer(program, { absoluteGap: gap, nodes: HIGHS_NODES, start }) ?? found;
  }

  integer(program: Program, effort: MipEffort): Optimum | undefined {
    if (program.binaries.length === 0) return this.relaxation(program);
    const options = {
      output_flag: false,
      mip_abs_gap: effort.absoluteGap,
      mip_rel_gap: effort.relativeGap ?? 0,
      ...QUICK_MIP_OPTIONS,
      ...(effort.nodes === undefined && program.cost.length > LARGE_COLUMNS ? searchOptions(!!effort.start) : {}),
      ...(effort.nodes === undefined ? {} : { mip_max_nodes: effort.nodes }),
    };
    return this.withModel(program, options, (model) => {
      const { callbackType, modelStatus, solutionStatus } = this.highs.constants;
      // The incumbent is worthless unless there is time left to hand it over and price it.
      model.options.set('time_limit', 0.88 * Number(model.options.get('time_limit')));
      const indices = Int32Array.from(program.binaries);
      model.changeColsIntegrality({ kind: 'set', indices }, new Int32Array(indices.length).fill(1));
      if (effort.start) model.setSolution({ indices, values: effort.start });
      const status = model.run({
        [callbackType.mipInterrupt]: (event) => void (this.interrupted?.() && event.interrupt()),
      }).modelStatus;
      if (model.info.get('primal_solution_status') === solutionStatus.feasible) {
        return read(model, Number(model.info.get('mip_dual_bound')));
      }
      if (status === modelStatus.timeLimit || status === modelStatus.interrupted) throw new OutOfTime();
      if (status === modelStatus.solutionLimit) return this.integer(program, { ...effort, nodes: undefined });
      return this.rejectUnlessInfeasible(status);
    });
  }

  private withModel(
    program: Program,
    options: Record<string, OptionValue>,
    solve: (model: Model) => Optimum | undefined,
  ): Optimum | undefined {
    if (program.contradictory) return undefined;
    const numCols = program.cost.length;
    const numRows = program.rowKeys.length;
    const none = new Float64Array();
    if (numCols === 0) return { values: none, rowDuals: none, objective: program.offset, bound: program.offset };
    const seconds = this.remainingMs() / 1000;
    if (seconds <= 0) throw new OutOfTime();
    return this.highs.withModel((model) => {
      model.options.set({ ...options, time_limit: Math.min(seconds, 1e9) });
      model.passModel({
        numCols,
        numRows,
        offset: program.offset,
        colCost: new Float64Array(program.cost),
        colLower: new Float64Array(program.lower),
        colUpper: new Float64Array(program.upper),
        rowLower: new Float64Array(program.rowLower),
        rowUpper: new Float64Array(program.rowUpper),
        matrix: {
          format: 'csr',
          numRows,
          numCols,
          starts: new Int32Array(program.starts),
          indices: new Int32Array(program.indices),
          values: new Float64Array(program.values),
        },
      });
      return solve(model);
    });
  }

  private rejectUnlessInfeasible(status: number | undefined): undefined {
    const { infeasible, unboundedOrInfeasible } = this.highs.constants.modelStatus;
    if (status === infeasible || status === unboundedOrInfeasible) return undefined;
    throw new Error(`HiGHS ended with model status ${status}`);
  }
}

function read(model: Model, bound: number): Optimum {
  const { colValue, rowDual } = model.getSolution();
  return { values: colValue, rowDuals: rowDual, objective: model.getObjectiveValue(), bound };
}

/** New columns start at a bound and new rows slack; HiGHS repairs a basis with too many members or too few. */
function restoreBasis(program: Program, basis: Basis) {
  const statuses = (keys: number[], unknown: number) => {
    const result = new Int32Array(keys.length);
    for (let i = 0; i < keys.length; i++) result[i] = keys[i] > 0 && basis[keys[i]] ? basis[keys[i]] - 1 : unknown;
    return result;
  };
  return { colStatus: statuses(program.columnKeys, AT_LOWER), rowStatus: statuses(program.rowKeys, BASIC) };
}

/** A column with a negated key hands its place in the basis, if it has one, to the column that holds the key. */
function saveBasis(program: Program, model: Model, basis: Basis): void {
  const { colStatus, rowStatus } = model.getBasis();
  const { columnKeys, rowKeys } = program;
  basis.fill(0);
  for (let i = 0; i < columnKeys.length; i++) {
    if (columnKeys[i] > 0 || colStatus[i] === BASIC) basis[Math.abs(columnKeys[i])] = colStatus[i] + 1;
  }
  for (let i = 0; i < rowKeys.length; i++) basis[rowKeys[i]] = rowStatus[i] + 1;
  basis[NO_KEY] = 0;
}
