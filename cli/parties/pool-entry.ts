import { InputError } from '../../shared/errors.ts';
import { textOf } from '../../shared/formats/input-file.ts';
import { quote, within } from '../../shared/formats/messages.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { outageOf } from '../../shared/operations/problem.ts';
import { readPartyFile } from '../../shared/parties/party-file.ts';
import { withStatement } from '../../shared/parties/party-output.ts';
import { type Invitation, invitation } from '../../shared/pool/invitation.ts';
import { draftMembership, type Membership, memberPlan } from '../../shared/pool/member.ts';
import { accountFor, caseTextOf, courseOf, digestFor, planAlone } from '../../shared/pool/settling.ts';
import type { ReplyOf } from '../../shared/protocol/calls.ts';
import { readSource } from '../files/read.ts';
import { type Entry, type OwnFiles, seamsIn } from './entry.ts';

type Welcome = ReplyOf<'hello'>;

/** Finds the runs of an hourly pool that a party can enter, each attempt once. `previous` says how its units stand. */
export class PoolEntries {
  private readonly seen = new Set<string>();
  private out?: { generators: string[]; lines: string[] };

  constructor(
    private readonly files: OwnFiles,
    private readonly previous: Plan | undefined,
    private readonly hasStateOf: (entry: Entry) => boolean,
  ) {}

  /** A plan that an earlier process helped to make and did not fetch, or else the run under way, if any. */
  async next(welcome: Welcome, pool: Extract<Welcome['run'], { start: string }>): Promise<Entry | undefined> {
    // The file is checked at once, and not only when a run opens.
    this.out ??= await this.outagesIn(welcome);
    for (const offered of [pool.plan, pool.open]) {
      const invited = invitation.optional().parse(offered);
      if (!invited || this.seen.has(invited.workId) || invited.runId === this.previous?.runId) continue;
      this.seen.add(invited.workId);
      const entry = entryOf(await this.draft(welcome, pool.start, invited), this.previous);
      if (offered === pool.open || this.hasStateOf(entry)) return entry;
    }
    return undefined;
  }

  private async outagesIn(welcome: Welcome) {
    const { file, extras, outages } = this.files;
    const { grid } = await readPartyFile(file, extras, seamsIn(welcome), welcome.party);
    const out = outages.map((name) => outageOf(grid, name));
    const named = (kind: string) => out.filter((element) => element.kind === kind).map(({ name }) => name);
    return { generators: named('generator'), lines: named('line') };
  }

  private draft(welcome: Welcome, start: string, invited: Invitation): Promise<Membership> {
    const { files, previous, out } = this;
    const outages =
      out && files.outages.length > 0 ? [{ outageId: 'given', ...out, from: invited.from, until: null }] : [];
    const { name } = seamsIn(welcome).partition[welcome.party];
    return draftMembership(invited, name, files, { startMs: Date.parse(start), forecasts: [], outages, previous });
  }
}

function entryOf(membership: Membership, previous: Plan | undefined): Entry {
  const { invitation, member, party, warm, unchangedSince } = membership;
  return {
    member,
    party,
    warm,
    invited: { runId: invitation.workId, unchangedSince },
    digest: (salt) => digestFor({ ...membership, salt }),
    async part(mirror, { endedMs = Date.now(), keeps }) {
      const kept = keeps === undefined ? undefined : previous;
      if (kept?.runId !== keeps) {
        throw new InputError(
          `the pool has kept the schedule of run ${keeps}; give this party's plan of that run as --previous`,
        );
      }
      return { ...(await memberPlan(membership, mirror, endedMs, kept)), caseText: caseTextOf(membership) };
    },
    account: (output) => accountFor(membership, output),
    alone: (account, solve) => planAlone(membership, account, previous?.Alone, solve),
    settled(output, Settlement, run) {
      const Alone = courseOf(membership, run);
      return {
        ...withStatement(output, Settlement, Alone),
        plan: output.plan && { ...output.plan, Settlement, Alone },
      };
    },
  };
}

export async function readPlan(path: string, party: string): Promise<Plan> {
  const file = await readSource(path, 'plan');
  return within(file.name, () => {
    const text = textOf(file);
    try {
      const plan: Plan = JSON.parse(text);
      if (plan.initialState && plan['Is on'] && plan.Summary.party === party) return plan;
    } catch {
      // Said below, with what is wanted.
    }
    throw new InputError(
      `this is not a plan of party ${quote(party)}, as an earlier \`tieline join --party\` wrote it`,
    );
  });
}
