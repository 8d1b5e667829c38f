import { existsSync } from 'node:fs';
import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { quote, within } from '../../shared/formats/messages.ts';
import { memberOf } from '../../shared/formats/records.ts';
import { documentOf } from '../../shared/parties/documents.ts';
import { SETTLEMENT_KEY } from '../../shared/results/sections.ts';
import { audit } from '../../shared/settlement/audit.ts';
import { readPoolStatement } from '../../shared/settlement/read.ts';
import { EXIT } from '../exit-codes.ts';
import { casesThenResult, readSource } from '../files/read.ts';
import type { CaseFlags } from '../flags.ts';
import { loadExtras } from '../study.ts';
import { say } from '../terminal/print.ts';
import { noteLine, statementLines } from '../terminal/statement.ts';
import { withRuntime } from '../with-runtime.ts';

interface Flags extends CaseFlags {
  salt?: string;
  outcome?: string;
}

export async function run(first: string, rest: string[], flags: Flags): Promise<void> {
  const { casePaths, resultPath } = casesThenResult(first, rest);
  const evidence = {
    file: await readSource(casePaths, 'case'),
    extras: await loadExtras(flags),
    result: await readSource(resultPath, 'result'),
    salt: flags.salt === undefined ? undefined : await saltOf(flags.salt),
    digests: flags.outcome === undefined ? undefined : await digestsIn(flags.outcome),
  };
  const { statement, findings } = await withRuntime(undefined, (runtime) =>
    audit(evidence, (problem) => runtime.solve(problem)),
  );
  const passes = findings.every(({ holds }) => holds);
  say(
    ...statementLines([statement]),
    ...findings.map(({ holds, message }) => `${holds ? 'holds:' : 'FAILS:'} ${message}`),
    ...(evidence.digests
      ? []
      : [noteLine("The digest is the party's own copy. Give --outcome for the coordinator's.")]),
    `The statement of ${quote(statement.party)} ${passes ? 'passes' : 'does not pass'} the audit.`,
  );
  if (!passes) process.exitCode = EXIT.invalid;
}

async function saltOf(given: string): Promise<string> {
  const file = existsSync(given) ? await readSource(given, 'salt') : undefined;
  const salt = (file ? within(given, () => textOf(file)) : given).trim().toLowerCase();
  if (/^[\da-f]{64}$/.test(salt)) return salt;
  throw new InputError('--salt: expected 64 hexadecimal digits, or a file that holds them');
}

async function digestsIn(path: string): Promise<Record<string, string>> {
  const file = await readSource(path, 'outcome');
  return within(path, () => {
    const document = documentOf(textOf(file));
    return within(quote(SETTLEMENT_KEY), () => readPoolStatement(memberOf(document, SETTLEMENT_KEY)).digests);
  });
}
