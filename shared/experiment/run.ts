import { NoScheduleError } from '../errors.ts';
import type { Settings, Solution, Summary } from '../grid/solution.ts';
import type { Problem } from '../study/problem.ts';
import { describeRun, type Measures, type Mode, measure, type Run } from './measures.ts';

/** The experiment of Ramanan et al., section 5, as its output file holds it. */
export interface Experiment {
  formatVersion: 1;
  settings: Omit<Settings, 'mode'>;
  regions: string[];
  central: Pick<Summary, 'status' | 'seconds' | 'cost' | 'lowerBound'>;
  async: Measures;
  sync: Measures;
  /** The mean synchronous time over the mean asynchronous time. */
  speedup: number;
  runs: Run[];
  warnings: string[];
}

export interface ExperimentHooks {
  onRun?(run: Run): void;
  /** Ends the experiment on the runs that are complete. */
  signal?: AbortSignal;
}

type Solve = (problem: Problem) => Promise<Solution>;

/**
 * Solves once centrally, then `count` times in each mode. The modes take turns and each pair shares a seed, so that
 * both meet the same slow regions and the same load on the machine.
 */
export async function runExperiment(
  problem: Problem,
  count: number,
  solve: Solve,
  { onRun, signal }: ExperimentHooks = {},
): Promise<Experiment> {
  const summaryWith = async (changes: Partial<Settings>) =>
    (await solve({ ...problem, settings: { ...problem.settings, ...changes } })).summary;
  const ours = { coupling: 'shared', method: undefined, maxIterations: undefined } as const;
  const central = await summaryWith({ mode: 'central', ...ours, slowHalfSeconds: 0, jitterSeconds: 0 });
  const runs: Run[] = [];
  const warnings = [...central.warnings];
  if (central.status !== 'converged') warnings.push('The central solve was cut short, so the gaps may be too small.');

  for (let turn = 0; turn < 2 * count && !signal?.aborted; turn++) {
    const mode = turn % 2 === 0 ? 'async' : 'sync';
    const seed = problem.settings.seed + Math.floor(turn / 2);
    try {
      const run = describeRun(mode, seed, await summaryWith({ mode, seed }), central.cost);
      if (signal?.aborted) break;
      runs.push(run);
      onRun?.(run);
    } catch (error) {
      if (!(error instanceof NoScheduleError)) throw error;
      if (!signal?.aborted) warnings.push(`The ${mode} run with seed ${seed} gave no schedule: ${error.message}`);
    }
  }
  if (signal?.aborted) warnings.push(`Interrupted after ${runs.length} of ${2 * count} runs.`);
  const cutShort = runs.filter((run) => run.status !== 'converged' || run.paper?.converged === false).length;
  if (cutShort > 0) warnings.push(`${cutShort} of the ${runs.length} runs ended before they converged.`);
  return conclude(problem, central, runs, warnings);
}

function conclude(problem: Problem, central: Summary, runs: Run[], warnings: string[]): Experiment {
  const measuresOf = (mode: Mode) => {
    const own = runs.filter((run) => run.mode === mode);
    if (own.length === 0)
      throw new NoScheduleError(`no ${mode} run was completed, so there is nothing to compare`, 'failed');
    return measure(own);
  };
  const [async, sync] = [measuresOf('async'), measuresOf('sync')];
  const { mode: _, ...settings } = problem.settings;
  const { status, seconds, cost, lowerBound } = central;
  return {
    formatVersion: 1,
    settings,
    regions: problem.partition.map((region) => region.name),
    central: { status, seconds, cost, lowerBound },
    async,
    sync,
    speedup: sync.meanSeconds / async.meanSeconds,
    runs,
    warnings,
  };
}
