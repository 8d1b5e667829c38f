import type { CaseFlags, ResultFlags } from '../flags.ts';
import { mergeFiles } from '../parties/files.ts';
import { ResultFiles } from '../result-files.ts';

export async function run(casePath: string, resultPaths: string[], flags: CaseFlags & ResultFlags): Promise<void> {
  const files = new ResultFiles(flags, [casePath, ...resultPaths, flags.profile, flags.units]);
  const { grid, solution } = await mergeFiles(casePath, resultPaths, flags);
  await files.write(grid, solution);
}
