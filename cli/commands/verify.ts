import { counted, dollars } from '../../shared/report/format.ts';
import { EXIT } from '../exit-codes.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCaseWithResult } from '../parties/files.ts';
import { say, warningLine } from '../terminal/print.ts';

export async function run(casePath: string, resultPath: string, flags: CaseFlags): Promise<void> {
  const { valid, cost, violations, warnings } = (await loadCaseWithResult(casePath, resultPath, flags)).verify();
  for (const warning of warnings) say(warningLine(warning));
  for (const violation of violations) say(violation.message);
  if (valid) {
    say(`${resultPath} is valid: every rule holds, at a cost of ${dollars(cost)}.`);
  } else {
    say(`${resultPath} is not valid: ${counted(violations.length, 'broken rule')}.`);
    process.exitCode = EXIT.invalid;
  }
}
