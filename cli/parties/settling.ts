import { withWarning } from '../../shared/parties/party-output.ts';
import type { Award, Claim } from '../../shared/protocol/settlement.ts';
import type { LocalRuntime } from '../runtime/local.ts';
import type { Entry, Output } from './entry.ts';
import { OutOfReach, type Session } from './session.ts';

interface Settling {
  entry: Entry;
  runId: string;
  salt: string;
  session: Session;
  runtime: LocalRuntime;
}

/** Solves the party alone while it stays in touch, says what it saved, and gives its part with its statement. */
export async function settled(output: Output, { entry, runId, salt, session, runtime }: Settling): Promise<Output> {
  const account = entry.account(output);
  const givenUp = new AbortController();
  let isAloneOver = false;
  const solving = entry
    .alone(account, (problem) => runtime.solve(problem, givenUp))
    .finally(() => {
      isAloneOver = true;
    });
  solving.catch(() => {});
  try {
    let award: Award | undefined;
    let claim: Claim | undefined;
    while (!award) {
      if (isAloneOver) claim ??= account.claim(await solving);
      award = await session.settle(runId, claim);
    }
    return entry.settled(output, account.statement(await solving, award, salt), await solving);
  } catch (error) {
    givenUp.abort();
    if (!(error instanceof OutOfReach)) throw error;
    return withWarning(output, `The schedule holds, but is not settled. ${error.finding}`);
  }
}
