import { counted, dollars } from '../../shared/report/format.ts';
import { EXIT } from '../exit-codes.ts';
import { casesThenResult } from '../files/read.ts';
import type { CaseFlags } from '../flags.ts';
import { loadCaseWithResult } from '../parties/files.ts';
import { say, warningLine } from '../terminal/print.ts';

export async function run(first: string, rest: string[], flags: CaseFlags): Promise<void> {
  const { casePaths, resultPath } = casesThenResult(first, rest);
  const { valid, cost, violations, warnings, scenarios } = (
    await loadCaseWithResult(casePaths, resultPath, flags)
  ).verify();
  for (const warning of warnings) say(warningLine(warning));
  for (const violation of violations) say(violation.message);
  if (valid) {
    say(`${resultPath} is valid: every rule holds, at ${scenarios ? 'an expected' : 'a'} cost of ${dollars(cost)}.`);
  } else {
    say(`${resultPath} is not valid: ${counted(violations.length, 'broken rule')}.`);
    process.exitCode = EXIT.invalid;
  }
}
