import { InputError } from '../../shared/errors.ts';
import type { Settings } from '../../shared/grid/solution.ts';
import { withWhose } from '../../shared/parties/alone-result.ts';
import { readSolved, writeResult } from '../../shared/results/result-file.ts';
import type { Rule } from '../../shared/settlement/statement.ts';
import { readSource } from '../files/read.ts';
import type { EndpointFlags, ResultFlags, SolverFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { ResultFiles } from '../result-files.ts';
import { settingsFrom } from '../settings.ts';
import { loadCase, loadPartition, loadProblem, loadWhose, solveAndSettle } from '../study.ts';
import { watch } from '../terminal/watch.ts';
import { withRuntime } from '../with-runtime.ts';

interface Flags extends SolverFlags, ResultFlags, EndpointFlags {
  outage?: string[];
  warmStart?: string;
  settle?: Rule;
  compare?: boolean;
  seams?: string;
  party?: string;
}

/** `performance.now()` counts from the start of the process. */
const PROCESS_START_MS = 0;

export async function run(casePaths: string[], flags: Flags): Promise<void> {
  const settings = settingsFrom(flags);
  const files = new ResultFiles(flags, [
    ...casePaths,
    flags.regions,
    ...extraFiles(flags),
    flags.warmStart,
    flags.seams,
  ]);
  const whose = await loadWhose(flags);
  if (flags.endpoint !== undefined) return solveOnStack(flags.endpoint, casePaths, flags, settings, files);
  if (flags.awsProfile !== undefined) throw new InputError('--aws-profile signs requests, so it needs --endpoint');

  const { grid, solution } = await watch('lines', (watcher) =>
    withRuntime(flags.workers, async (runtime) => {
      const problem = await loadProblem(casePaths, { ...flags, outages: flags.outage }, settings, whose);
      return solveAndSettle(PROCESS_START_MS, runtime, problem, {
        ...watcher,
        rule: flags.settle,
        compare: flags.compare,
        onSchedule: (...solved) => files.keepSchedule(writeResult(...solved), flags.compare),
      });
    }),
  );
  await files.write(grid, solution, whose && withWhose(writeResult(grid, solution), whose));
}

async function solveOnStack(
  endpoint: string,
  casePaths: string[],
  flags: Flags,
  settings: Settings,
  files: ResultFiles,
) {
  const [{ connect }, { solveRemote }] = await Promise.all([
    import('../remote/connect.ts'),
    import('../remote/solve.ts'),
  ]);
  const api = await connect(flags);
  const grid = await loadCase(casePaths, flags);
  const request = {
    grid,
    partition: await loadPartition(grid, flags.regions),
    settings,
    outages: flags.outage ?? [],
    warmStart: flags.warmStart === undefined ? undefined : await readSource(flags.warmStart, 'warmStart'),
  };
  const { text, leave } = await watch('lines', (watcher) => solveRemote(api, request, watcher));
  let saved = false;
  try {
    const solved = readSolved({ name: endpoint, bytes: new TextEncoder().encode(text) }, grid);
    await files.write(solved.grid, solved.solution, text);
    saved = await files.holdResult();
  } finally {
    await leave(saved);
  }
}
