import { counted, dollars } from '../../shared/report/format.ts';
import { verifyResult } from '../../shared/results/verify.ts';
import { EXIT } from '../exit-codes.ts';
import { readSource } from '../files/read.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCase } from '../study.ts';
import { say, warningLine } from '../terminal/print.ts';

export async function run(casePath: string, resultPath: string, flags: CaseFlags): Promise<void> {
  const grid = await loadCase(casePath, flags);
  const { valid, cost, violations, warnings } = verifyResult(grid, await readSource(resultPath, 'result'));
  for (const warning of warnings) say(warningLine(warning));
  for (const violation of violations) say(violation.message);
  if (valid) {
    say(`${resultPath} is valid: every rule holds, at a cost of ${dollars(cost)}.`);
  } else {
    say(`${resultPath} is not valid: ${counted(violations.length, 'broken rule')}.`);
    process.exitCode = EXIT.invalid;
  }
}
