/** A party's side of settling one of an hourly pool's plans. */

import type { Case } from '../grid/case.ts';
import type { Solution } from '../grid/solution.ts';
import type { Plan } from '../operations/plan-types.ts';
import { writePartyFile } from '../parties/party-file.ts';
import { Account } from '../settlement/account.ts';
import { type AloneRun, aloneStateAt, runAlone, type Solve } from '../settlement/alone.ts';
import { digestOf } from '../settlement/digest.ts';
import type { AloneCourse } from '../settlement/statement.ts';
import type { Membership } from './member.ts';

/** A party's run alone must fit in one invocation of a function. The coordinator waits long enough for a second try. */
const ALONE_SECONDS = 200;
export const CLAIM_SECONDS = 600;

/** The party's file for the run's own hours, with its forecasts and the state of its units. */
export const caseTextOf = ({ member }: Membership): string => writePartyFile(member.seams, member.own);

export const digestFor = (membership: Membership): string =>
  digestOf(
    membership.salt,
    { name: 'case', bytes: Buffer.from(caseTextOf(membership)) },
    {},
    membership.member.amendments.outages,
  );

export const accountFor = ({ member, invitation }: Membership, part: { grid: Case; solution: Solution }): Account =>
  Account.of(member, part, Date.parse(invitation.from));

/** Alone is a plan of its own, which goes on from the party's last plan alone. */
export function planAlone(
  { member, invitation }: Membership,
  account: Account,
  last: AloneCourse | undefined,
  solve: Solve,
): Promise<AloneRun> {
  const settings = { ...member.settings, timeLimitSeconds: Math.min(member.settings.timeLimitSeconds, ALONE_SECONDS) };
  return runAlone(account.seat, settings, solve, aloneStateAt(last, Date.parse(invitation.from)));
}

export const courseOf = ({ invitation }: Membership, run: AloneRun): Plan['Alone'] =>
  'states' in run ? { from: invitation.from, states: run.states } : undefined;
