import { InputError } from '../../shared/errors.ts';
import type { CaseExtras, InputFile } from '../../shared/formats/input-file.ts';
import { parseJson } from '../../shared/formats/json-read.ts';
import { within } from '../../shared/formats/messages.ts';
import { readSettings } from '../../shared/formats/settings.ts';
import { partyOf } from '../../shared/grid/public-grid.ts';
import type { Party } from '../../shared/grid/seams.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { amendParty } from '../../shared/parties/amend-party.ts';
import { readPartyFile } from '../../shared/parties/party-file.ts';
import {
  type Course,
  type Member,
  type PartyOutput,
  partyOutput,
  withStatement,
} from '../../shared/parties/party-output.ts';
import { amendSeams, parseSeams } from '../../shared/parties/seams-file.ts';
import type { ReplyOf, Stage } from '../../shared/protocol/calls.ts';
import type { Mirror } from '../../shared/protocol/mirror.ts';
import type { RegionWarmStart } from '../../shared/region/state.ts';
import { Account } from '../../shared/settlement/account.ts';
import { type AloneRun, runAlone, type Solve } from '../../shared/settlement/alone.ts';
import { digestOf } from '../../shared/settlement/digest.ts';
import type { Statement } from '../../shared/settlement/statement.ts';

/** A party's part of a run. In an hourly pool it is also a plan, and has a case of its own hours. */
export type Output = PartyOutput & { plan?: Plan; caseText?: string };

export interface OwnFiles {
  file: InputFile;
  extras: CaseExtras;
  /** Units and lines that are out for the whole horizon. */
  outages: readonly string[];
}

/** What a party brings to one run, and how it takes its part away. */
export interface Entry {
  member: Member;
  party: Party;
  warm?: RegionWarmStart;
  /** What it says as it joins an hourly pool's run. */
  invited?: { runId: string; unchangedSince?: string };
  digest(salt: string): string;
  part(mirror: Mirror, stage: Extract<Stage, { kind: 'decided' }>, course: Course): Promise<Output>;
  account(output: Output): Account;
  alone(account: Account, solve: Solve): Promise<AloneRun>;
  settled(output: Output, statement: Statement, alone: AloneRun): Output;
}

export function seamsIn(welcome: ReplyOf<'hello'>) {
  const seams = within("the coordinator's terms", () => parseSeams(parseJson(welcome.seams)));
  if (welcome.party in seams.partition) return seams;
  throw new InputError("the coordinator's terms: this party is not in its seams");
}

/** A single run covers the party's whole file. */
export async function singleEntry(welcome: ReplyOf<'hello'>, settingsText: string, files: OwnFiles): Promise<Entry> {
  const { file, extras, outages } = files;
  const seams = seamsIn(welcome);
  const settings = within("the coordinator's terms", () => readSettings(parseJson(settingsText)));
  const asRead = await readPartyFile(file, extras, seams, welcome.party);
  const { own, amendments } = amendParty(seams, asRead, outages, settings);
  const member = { seams, party: welcome.party, own, settings, amendments };
  return {
    member,
    party: partyOf(amendSeams(seams, settings), welcome.party, own),
    digest: (salt) => digestOf(salt, file, extras, amendments.outages),
    part: (mirror, _, course) => partyOutput(mirror, member, course),
    account: (output) => Account.of(member, output),
    alone: (account, solve) => runAlone(account.seat, settings, solve),
    settled: (output, statement) => withStatement(output, statement),
  };
}
