import type { CaseFlags, ResultFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { mergeFiles } from '../parties/files.ts';
import { ResultFiles } from '../result-files.ts';

export async function run(first: string, rest: string[], flags: CaseFlags & ResultFlags): Promise<void> {
  const files = new ResultFiles(flags, [first, ...rest, ...extraFiles(flags)]);
  const { grid, solution } = await mergeFiles(first, rest, flags);
  await files.write(grid, solution);
}
