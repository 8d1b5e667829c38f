import { basename } from 'node:path';
import { InputError } from '../../shared/errors.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { parseTime } from '../../shared/operations/time.ts';
import { withPlanFacts } from '../../shared/report/occasion.ts';
import { renderReport } from '../../shared/report/render.ts';
import { regionsOf } from '../../shared/report/schedule/subject.ts';
import { requireScenarios, withComparison } from '../../shared/study/compare.ts';
import { defaultPartition } from '../../shared/study/regions.ts';
import { casesThenResult } from '../files/read.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { loadCaseWithResult } from '../parties/files.ts';
import { note } from '../terminal/print.ts';
import { withRuntime } from '../with-runtime.ts';

interface Flags extends CaseFlags {
  out: string;
  start?: string;
  compare?: boolean;
}

export async function run(first: string, rest: string[], flags: Flags): Promise<void> {
  const { casePaths, resultPath } = casesThenResult(first, rest);
  checkOutputs({ '--out': flags.out }, [...casePaths, resultPath, ...extraFiles(flags)]);
  if (flags.start !== undefined) parseTime(flags.start, '--start');
  const result = await loadCaseWithResult(casePaths, resultPath, flags);
  const { grid, solution } = result.solved();
  const occasion = withPlanFacts({ name: basename(first), start: flags.start }, result.file);
  writeOutput(flags.out, renderReport(grid, flags.compare ? await compared(grid, solution) : solution, occasion));
  note(`Wrote ${flags.out}.`);
}

/** In the regions, and with the settings, that the result was made with. */
async function compared(grid: Case, solution: Solution): Promise<Solution> {
  const { summary } = solution;
  requireScenarios(grid);
  if (summary.party !== undefined)
    throw new InputError("--compare needs the whole case, and this is one party's result");
  if (summary.comparison) return solution;
  const { regionNames, regionOf } = regionsOf(grid, solution);
  const given = regionNames.map((name, region) => ({
    name,
    buses: [...regionOf.keys()].filter((bus) => regionOf[bus] === region),
  }));
  const partition = summary.automaticRegions || summary.regions.length === 0 ? defaultPartition(grid) : given;
  return withRuntime(undefined, (runtime) =>
    withComparison({ grid, partition, settings: summary.settings }, solution, (problem) => runtime.solve(problem)),
  );
}
