import { type Member, type PartyOutput, withStatement, withWarning } from '../../shared/parties/party-output.ts';
import type { Award, Claim } from '../../shared/protocol/settlement.ts';
import { Account } from '../../shared/settlement/account.ts';
import { runAlone } from '../../shared/settlement/alone.ts';
import type { LocalRuntime } from '../runtime/local.ts';
import { OutOfReach, type Session } from './session.ts';

/** Solves the party alone while it stays in touch, says what it saved, and gives its part with its statement. */
export async function settled(
  output: PartyOutput,
  { member, salt, session, runtime }: { member: Member; salt: string; session: Session; runtime: LocalRuntime },
): Promise<PartyOutput> {
  const account = Account.of(member, output);
  const givenUp = new AbortController();
  let isAloneOver = false;
  const solving = runAlone(account.seat, member.settings, (problem) => runtime.solve(problem, givenUp)).finally(() => {
    isAloneOver = true;
  });
  solving.catch(() => {});
  try {
    let award: Award | undefined;
    let claim: Claim | undefined;
    while (!award) {
      if (isAloneOver) claim ??= account.claim(await solving);
      award = await session.settle(claim);
    }
    return withStatement(output, account.statement(await solving, award, salt));
  } catch (error) {
    givenUp.abort();
    if (!(error instanceof OutOfReach)) throw error;
    return withWarning(output, `The schedule holds, but is not settled. ${error.finding}`);
  }
}
