import { NoScheduleError } from '../shared/errors.ts';
import { parseSettings } from '../shared/formats/settings.ts';
import type { Progress, Settings } from '../shared/grid/solution.ts';
import { withWhose } from '../shared/parties/alone-result.ts';
import { type ResultFile, writeResult } from '../shared/results/result-file.ts';
import type { Source } from './files/read.ts';
import { type CaseOptions, checkCaseOptions, checkSolveOptions } from './library-options.ts';
import { loadCaseWithResult } from './parties/files.ts';
import { loadProblem, loadWhose, solveAndSettle } from './study.ts';
import { withRuntime } from './with-runtime.ts';

export { InputError, NoScheduleError } from '../shared/errors.ts';
export * from './parties/library.ts';
export type { CaseOptions, Progress, ResultFile as Result, Source };

export interface SolveOptions extends Partial<Settings>, CaseOptions {
  /** A number of regions, `'areas'`, or a regions file. By default, a number that suits the grid. */
  regions?: number | Source;
  /** Units and lines that are out for the whole horizon. */
  outages?: readonly string[];
  /** An earlier result to start from. */
  warmStart?: Source;
  /** With scenarios: also says what they were worth, as `Summary.comparison`. */
  compare?: boolean;
  /** Also gives each region's statement under this rule, as `Settlement`. It needs `regions`. */
  settle?: 'prices' | 'savings';
  /** Together: the case is this party's of these seams, and is solved alone. */
  seams?: Source;
  party?: string;
  /** Threads to solve on; by default one per core. */
  workers?: number;
  /** Called many times a second. If it throws, the run ends and `solve` rejects with that error. */
  onProgress?(progress: Progress): void;
  /** Aborting settles on the best schedule so far. If there is none, `solve` rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface Violation {
  rule: string;
  /** The unit, line, bus or reserve that breaks it. */
  element: string;
  step: number | null;
  amount: number;
  message: string;
}

export interface Verdict {
  valid: boolean;
  /** Recomputed from the schedule alone. */
  cost: number;
  violations: Violation[];
  /** Load shed, surplus spilled, lines overloaded, reserve short: paid for, and so within the rules. */
  warnings: string[];
}

/**
 * Finds a schedule, checks it, and gives it as the object that the result file holds.
 *
 * @throws InputError when a file or an option is wrong.
 * @throws NoScheduleError when the case is infeasible, or time ran out before any schedule was found.
 */
export async function solve(source: Source, options: SolveOptions = {}): Promise<ResultFile> {
  const startedMs = performance.now();
  const {
    profile,
    units,
    scenarios,
    compare,
    losses,
    start,
    hours,
    regions,
    outages,
    warmStart,
    settle,
    seams,
    party,
    workers,
    onProgress,
    signal,
    ...rest
  } = options;
  checkSolveOptions(options);
  const settings = parseSettings(rest, 'options');
  signal?.throwIfAborted();
  try {
    return await withRuntime(workers, async (runtime) => {
      const whose = await loadWhose({ seams, party });
      const problem = await loadProblem(
        source,
        { profile, units, scenarios, losses, start, hours, regions, outages, warmStart },
        settings,
        whose,
      );
      const { grid, solution } = await solveAndSettle(startedMs, runtime, problem, {
        onProgress,
        signal,
        rule: settle,
        compare,
      });
      const text = writeResult(grid, solution);
      return JSON.parse(whose ? withWhose(text, whose) : text);
    });
  } catch (error) {
    if (error instanceof NoScheduleError && error.status === 'failed') signal?.throwIfAborted();
    throw error;
  }
}

/**
 * Recomputes every rule and the cost of a result, whoever made it.
 *
 * @throws InputError when either file cannot be read. A broken rule is in the verdict, and is not thrown.
 */
export async function verify(source: Source, result: Source, options: CaseOptions = {}): Promise<Verdict> {
  checkCaseOptions(options);
  const { valid, cost, violations, warnings } = (await loadCaseWithResult(source, result, options)).verify();
  return { valid, cost, violations, warnings };
}
