import { setTimeout as sleep } from 'node:timers/promises';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import type { AnswerOf } from '../../shared/api/route.ts';
import { InputError, NoScheduleError } from '../../shared/errors.ts';
import type { CaseExtras, InputFile } from '../../shared/formats/input-file.ts';
import { quote } from '../../shared/formats/messages.ts';
import type { Progress } from '../../shared/grid/solution.ts';
import { highsLoader } from '../../shared/model/highs.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { outageOf } from '../../shared/operations/problem.ts';
import { readPartyFile } from '../../shared/parties/party-file.ts';
import { withStatement } from '../../shared/parties/party-output.ts';
import { readSeams } from '../../shared/parties/seams-file.ts';
import type { Invitation } from '../../shared/pool/invitation.ts';
import { draftMembership, type Membership, memberPlan, partyIn } from '../../shared/pool/member.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import { accountFor, caseTextOf, courseOf, digestFor, planAlone } from '../../shared/pool/settling.ts';
import type { Orders } from '../../shared/protocol/orders.ts';
import type { IterationPorts } from '../../shared/protocol/ports.ts';
import { enrolment, iterate } from '../../shared/region/iterate.ts';
import { regionReader } from '../../shared/region/state.ts';
import { solveInline } from '../../shared/study/inline.ts';
import { Checkpoint, checkStateFolder, saltIn, withSalt } from '../parties/checkpoint.ts';
import { type ApiClient, Refusal } from '../remote/client.ts';
import { type Line, RemoteBoard } from './remote-board.ts';

/** How often it asks while it waits for a run, and while it is parked in one. */
const POLL_MS = { run: 1000, link: 150 };

export interface PoolJoining {
  party: string;
  file: InputFile;
  extras: CaseExtras;
  /** Units and lines that are out for the whole horizon. */
  outages: readonly string[];
  /** The party's last plan, which says how its units stand. */
  previous?: Plan;
  /** Where the private state is kept while the run lasts, so that a restart can go on, or fetch the outcome. */
  stateFolder?: string;
  onSend?: Line['onSend'];
  onNote?(line: string): void;
  onProgress?(progress: Progress): void;
  /** These get the party's case for the plan's hours, and the plan as soon as it is decided. */
  onCase?(text: string): void;
  onSchedule?(output: Output): void;
  /** The same plan, settled. */
  deliver(output: Output): Promise<void>;
}

type Output = Awaited<ReturnType<typeof memberPlan>>;

type Call = Exclude<keyof typeof SEAT_ROUTES, 'exchange'>;

interface Attempt {
  membership: Membership;
  board: RemoteBoard;
  checkpoint?: Checkpoint;
  restored: boolean;
}

/** Takes part, from this machine, in the runs of a coordinator on AWS until one becomes the pool's plan. */
export async function joinPool(api: ApiClient, joining: PoolJoining): Promise<void> {
  if (joining.stateFolder !== undefined) checkStateFolder(joining.stateFolder);
  return new PoolSeat(api, joining).attend();
}

class PoolSeat {
  private readonly highs = highsLoader();
  private readonly seat: string;
  /** The attempts that are over, or that it can have no part in. */
  private readonly passed = new Set<string>();

  constructor(
    private readonly api: ApiClient,
    private readonly joining: PoolJoining,
  ) {
    this.seat = seatOf(joining.party);
  }

  async attend(): Promise<void> {
    const draft = await this.drafter();
    const { planRunId } = await this.ask('getStanding');
    const missed =
      planRunId && this.joining.previous?.runId !== planRunId ? await this.invitationTo(planRunId) : undefined;
    const kept = missed && (await this.open(await draft(missed)));
    if (kept?.restored) return this.deliver(kept);

    this.joining.onNote?.(`Waiting, as ${quote(this.joining.party)}, for the pool's next run.`);
    for (; ; await sleep(POLL_MS.run)) {
      const { openRunId } = await this.ask('getStanding');
      const invitation = openRunId ? await this.invitationTo(openRunId) : undefined;
      if (!invitation || this.passed.has(invitation.workId)) continue;
      const attempt = await this.open(await draft(invitation));
      if (await this.takePart(attempt)) return this.deliver(attempt);
    }
  }

  /** Checks the file against the pool's seams at once, and not only when a run opens. */
  private async drafter(): Promise<(invitation: Invitation) => Promise<Membership>> {
    const { party, file, extras, previous } = this.joining;
    const { seams: text, start } = await this.ask('getSeat');
    const seams = readSeams({ name: "the pool's seams", bytes: Buffer.from(text) });
    const { grid } = await readPartyFile(file, extras, seams, partyIn(seams, party));
    const out = this.joining.outages.map((name) => outageOf(grid, name));
    const named = (kind: string) => out.filter((element) => element.kind === kind).map(({ name }) => name);
    return (invitation) => {
      const outage = {
        outageId: 'given',
        generators: named('generator'),
        lines: named('line'),
        from: invitation.from,
        until: null,
      };
      const knowledge = {
        startMs: Date.parse(start),
        forecasts: [],
        outages: out.length > 0 ? [outage] : [],
        previous,
      };
      return draftMembership(invitation, party, { file, extras }, knowledge);
    };
  }

  /** Undefined while the run is not open yet, or if it goes on without this party. */
  private async invitationTo(runId: string): Promise<Invitation | undefined> {
    // The pool names its next run a moment before that has a record.
    const invitation = await this.ask('getInvitation', runId).catch((error) =>
      error instanceof Refusal && error.status === 404 ? undefined : unlessNotNow(error),
    );
    return invitation?.held.includes(this.joining.party) ? undefined : invitation;
  }

  private async open(membership: Membership): Promise<Attempt> {
    const { stateFolder, onSend } = this.joining;
    const checkpoint = stateFolder === undefined ? undefined : new Checkpoint(stateFolder, membership.party);
    const board = new RemoteBoard({ api: this.api, seat: this.seat, onSend }, membership.invitation.workId, checkpoint);
    const kept = await board.restore(membership.member.party);
    return {
      membership: { ...membership, salt: saltIn(kept) ?? membership.salt },
      board,
      checkpoint,
      restored: kept.length > 0,
    };
  }

  /** Whether the attempt became the pool's plan, with this party in it. */
  private async takePart(attempt: Attempt): Promise<boolean> {
    const { runId, workId } = attempt.membership.invitation;
    if (!(await this.iterateAll(attempt).catch(unlessNotNow))) return false;
    this.passed.add(workId);
    for (; ; await sleep(POLL_MS.link)) {
      const { adopted, status, message, workId: current } = await this.ask('getPoolRun', runId);
      if (adopted || current !== workId || status === 'superseded') return adopted && current === workId;
      if (status === 'running') continue;
      attempt.checkpoint?.remove();
      throw new NoScheduleError(`The pool's run ${message ? `has no plan. ${message}` : `was ${status}.`}`, 'failed');
    }
  }

  /** The party's iterations, until the run stops. False if it could not take part. */
  private async iterateAll({ membership, board, checkpoint, restored }: Attempt): Promise<boolean> {
    const { invitation, member, party, warm } = membership;
    const [workId, region] = [invitation.workId, member.party];
    const ports: IterationPorts = {
      store: board,
      cache: new Map(),
      now: () => Date.now() + board.clockOffsetMs,
      highs: this.highs,
      pause: sleep,
    };
    const [published, state] = await regionReader(workId, ports).find([
      ['publication', region],
      ['state', region],
    ]);
    if (published && !state) {
      this.passed.add(workId);
      this.joining.onNote?.(
        'Another process has taken this seat in the run under way, so this one waits for the next.',
      );
      return false;
    }
    if (!restored) checkpoint?.remove();
    await this.sayIfUnchanged(membership);
    await board.write(withSalt(enrolment(workId, region, party, warm), membership.salt));
    await this.ask('lodgeDigest', invitation.runId, { workId, digest: digestFor(membership) });
    let due = state?.publication.sequence ?? 1;
    for (let [done, shownMs] = [0, 0]; ; ) {
      if (due > done) {
        done = due;
        const { batch } = await iterate({ runId: workId, region, sequence: done }, ports);
        if (batch) await board.write(batch);
        due = batch?.next?.sequence ?? due;
      } else {
        await sleep(POLL_MS.link);
        const { values, wake } = await board.exchange({ reads: [{ name: 'orders' }] });
        if ((values[0] as Orders | null)?.stopped) return true;
        due = Math.max(due, wake);
      }
      if (Date.now() - shownMs < POLL_MS.run) continue;
      shownMs = Date.now();
      const { phase, residualMw, seconds, gap, regions } = await this.ask('getPoolRun', invitation.runId);
      this.joining.onProgress?.({
        phase,
        residualMw: residualMw ?? 0,
        seconds,
        gap,
        regions,
        cost: null,
        lowerBound: null,
      });
    }
  }

  /** The run goes on without this if it is refused. */
  private async sayIfUnchanged({ invitation: { runId, workId }, unchangedSince }: Membership): Promise<void> {
    if (unchangedSince === undefined) return;
    await this.ask('sayUnchanged', runId, { workId, planRunId: unchangedSince }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
  }

  private async deliver({ membership, board, checkpoint }: Attempt): Promise<void> {
    const { ended, keeps } = await this.ask('getPoolRun', membership.invitation.runId);
    const { clockMs } = await board.exchange({});
    const kept = keeps === undefined ? undefined : this.joining.previous;
    if (kept?.runId !== keeps) {
      throw new InputError(
        `the pool has kept the schedule of run ${keeps}; give this party's plan of that run as --previous`,
      );
    }
    const output = await memberPlan(membership, board, ended ? Date.parse(ended) : clockMs, kept);
    this.joining.onCase?.(caseTextOf(membership));
    this.joining.onSchedule?.(output);
    await this.joining.deliver(await this.settled(membership, output));
    checkpoint?.remove();
  }

  private async settled(membership: Membership, output: Output): Promise<Output> {
    const account = accountFor(membership, output);
    const alone = await planAlone(membership, account, this.joining.previous?.Alone, (problem) =>
      solveInline(problem, this.highs),
    );
    for (const claim = account.claim(alone); ; await sleep(POLL_MS.run)) {
      const { award } = await this.ask('claimSaving', membership.invitation.runId, claim);
      if (!award) continue;
      const [Settlement, Alone] = [account.statement(alone, award, membership.salt), courseOf(membership, alone)];
      return { ...withStatement(output, Settlement, Alone), plan: { ...output.plan, Settlement, Alone } };
    }
  }

  private async ask<Name extends Call>(
    name: Name,
    runId = '',
    json?: object,
  ): Promise<AnswerOf<(typeof SEAT_ROUTES)[Name]>> {
    const { method, path, answer } = SEAT_ROUTES[name];
    const { data } = answer.schema.safeParse(
      await this.api.json(method, path, { names: { party: this.seat, runId }, json }),
    );
    if (!data)
      throw new InputError(`${this.api.endpoint.origin} does not answer as a coordinator of this release does`);
    return data as AnswerOf<(typeof SEAT_ROUTES)[Name]>;
  }
}

/** A 409 says that the run is not open yet, or goes on without this party. */
function unlessNotNow(error: unknown): undefined {
  if (error instanceof Refusal && error.status === 409) return undefined;
  throw error;
}
