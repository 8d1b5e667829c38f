import { renderReport } from '../../shared/report/render.ts';
import { readSolved } from '../../shared/results/result-file.ts';
import { readSource } from '../files/read.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCase } from '../study.ts';
import { note } from '../terminal/print.ts';

export async function run(casePath: string, resultPath: string, flags: CaseFlags & { out: string }): Promise<void> {
  checkOutputs({ '--out': flags.out }, [casePath, resultPath, flags.profile, flags.units]);
  const asRead = await loadCase(casePath, flags);
  const { grid, solution } = readSolved(await readSource(resultPath, 'result'), asRead);
  writeOutput(flags.out, renderReport(grid, solution));
  note(`Wrote ${flags.out}.`);
}
