import { basename } from 'node:path';
import { parseTime } from '../../shared/operations/time.ts';
import { withPlanFacts } from '../../shared/report/occasion.ts';
import { renderReport } from '../../shared/report/render.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCaseWithResult } from '../parties/files.ts';
import { note } from '../terminal/print.ts';

interface Flags extends CaseFlags {
  out: string;
  start?: string;
}

export async function run(casePath: string, resultPath: string, flags: Flags): Promise<void> {
  checkOutputs({ '--out': flags.out }, [casePath, resultPath, flags.profile, flags.units]);
  if (flags.start !== undefined) parseTime(flags.start, '--start');
  const result = await loadCaseWithResult(casePath, resultPath, flags);
  const { grid, solution } = result.solved();
  const occasion = withPlanFacts({ name: basename(casePath), start: flags.start }, result.file);
  writeOutput(flags.out, renderReport(grid, solution, occasion));
  note(`Wrote ${flags.out}.`);
}
