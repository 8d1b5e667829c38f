/** The functions of a party on AWS, in this process. */
import * as z from 'zod';
import { replaceCase, storeGrid } from '../../../functions/api/cases.ts';
import { RefusalError, UnreachableError } from '../../../functions/catalog/errors.ts';
import { getGrid } from '../../../functions/catalog/grids.ts';
import { headings } from '../../../functions/catalog/plans.ts';
import { runs } from '../../../functions/catalog/runs.ts';
import { api } from '../../../functions/party/api.ts';
import { tryCatchingUp } from '../../../functions/party/catch-up.ts';
import { ROLE } from '../../../functions/party/role.ts';
import { perform } from '../../../functions/party/work.ts';
import type { CaseFiles } from '../../../functions/role.ts';
import { events } from '../../../functions/server/event-bus.ts';
import { ports } from '../../../functions/server/ports.ts';
import type { Work } from '../../../functions/work.ts';
import { InputError, NoScheduleError } from '../../../shared/errors.ts';
import { quote } from '../../../shared/formats/messages.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { POOL_GRID } from '../../../shared/pool/seats.ts';
import type { Listener } from '../../parties/server.ts';
import type { ResultFiles } from '../../result-files.ts';
import { note, say, warningLine } from '../../terminal/print.ts';
import { type WakeUps, type Welcome, wakeUps, welcome } from '../calls.ts';
import { serveOperator } from '../operator-api.ts';
import { PlanFile } from '../plan-file.ts';
import { digestOf, type State } from '../state.ts';
import type { Line } from './line.ts';
import { keptHoursOf } from './result.ts';

const LOOK_MS = 250;

/** A party that was killed as the study ended cannot know whether the coordinator is still waiting for it. */
const RECEIPT_MS = 20_000;

export class Attendance {
  private readonly planFile: PlanFile;
  private readonly digest: string;
  private isLeaving = false;

  constructor(
    private readonly given: { state: State; line: Line; files: CaseFiles; results: ResultFiles; out: string },
  ) {
    const { case: file, profile, units } = given.files;
    this.digest = digestOf(file.bytes, profile?.bytes, units?.bytes);
    this.planFile = new PlanFile(given.out);
  }

  async stay(apiPort: number | undefined, first?: Welcome): Promise<void> {
    const { state, files, results } = this.given;
    while (state.facts.party === undefined)
      await this.enter(first ?? (await this.given.line.attempt('GET', 'seat', welcome)));
    const { hours, digest, isOver } = state.facts;
    if (hours !== undefined && digest !== this.digest)
      throw new InputError(
        `${state.folder}: it holds a study of another case than ${files.case.name}; give another folder as --state`,
      );
    if (hours === undefined && results.hasMoreThanResult)
      throw new InputError('only a study writes --report, --csv and --xlsx; in a service, use `tieline plan --report`');
    if (!isOver) await this.attend(hours === undefined ? await serveOperator(api, apiPort) : undefined);
    state.note({ isOver: true });
    const { grid, solution, text } = await keptHoursOf(files, state.facts.poolId ?? '', hours ?? 0);
    await results.write(grid, solution, text);
    await this.sendReceipt(isOver ? RECEIPT_MS : Infinity);
  }

  /** Until a study is over. */
  private async attend(listener?: Listener): Promise<void> {
    if (listener) say(`API on ${listener.url}`);
    ports.queue.serve(perform);
    const writing = this.keepPlanFile();
    try {
      await Promise.race([this.listen(), writing]);
    } finally {
      this.isLeaving = true;
      events.ring();
      await Promise.allSettled([writing, listener?.close()]);
    }
  }

  private async keepPlanFile(): Promise<void> {
    for (; !this.isLeaving; await events.next(LOOK_MS)) await this.planFile.refresh();
    await this.planFile.refresh();
  }

  private async listen(): Promise<void> {
    const { line, state } = this.given;
    for (let isInTouch = false; !this.isLeaving; ) {
      const news: WakeUps | undefined =
        isInTouch || (await this.greet()) ? await line.attempt('GET', 'wake-ups', wakeUps) : undefined;
      isInTouch = news !== undefined && news.poolId === state.facts.poolId;
      if (!news || !isInTouch) {
        if (!(await getGrid(POOL_GRID)).unreachable) await tryCatchingUp(LOOK_MS);
        continue;
      }
      if (news.failure) throw new NoScheduleError(`The coordinator gave up. ${news.failure}`, 'failed');
      if (news.isOver && (await this.hasAllHours())) return;
      // In a quiet spell it makes up for any message that was lost.
      await ports.queue.send(news.messages.length > 0 ? (news.messages as Work[]) : await this.leftUndone());
    }
  }

  /** Makes sure of the pool, and takes in a case that has changed since the last start. */
  private async greet(): Promise<boolean> {
    const { line, state, files } = this.given;
    const seat = await line.attempt('GET', 'seat', welcome);
    if (!seat) return false;
    if (seat.poolId !== state.facts.poolId || seat.party !== state.facts.party) {
      const whose =
        seat.party === state.facts.party
          ? `another pool than that at ${line.origin}`
          : `party ${quote(state.facts.party ?? '')}`;
      throw new InputError(`${state.folder}: it holds the plans of ${whose}; give another folder as --state`);
    }
    if (state.facts.digest !== this.digest) {
      if (!(await taken(replaceCase(ROLE, POOL_GRID, files)))) return false;
      state.note({ digest: this.digest });
    }
    note(`Joined as ${quote(seat.party)}.`);
    await ports.queue.send(await this.leftUndone());
    return true;
  }

  private async enter(seat: Welcome | undefined): Promise<void> {
    if (!seat) return;
    const { party, poolId, hours, start } = seat;
    if (await taken(storeGrid(ROLE, POOL_GRID, this.given.files, { startMs: Date.parse(start), schedule: 'on' })))
      this.given.state.note({ party, poolId, hours, digest: this.digest });
  }

  private async leftUndone(): Promise<Work[]> {
    const { unsettled = [], replan } = await getGrid(POOL_GRID);
    const asked = replan && (await runs.get(replan.runId));
    const isUnasked = replan && (!asked || asked.unasked);
    return [
      { ended: 'any' },
      ...(unsettled.length > 0 ? [{ settle: 0 }] : []),
      ...(isUnasked ? [{ ask: replan.runId }] : []),
    ];
  }

  private async hasAllHours(): Promise<boolean> {
    const { startMs, planRunId = '', following = [], unsettled = [] } = await getGrid(POOL_GRID);
    const plan = await headings.get(planRunId);
    const lastMs = startMs + ((this.given.state.facts.hours ?? 0) - 1) * HOUR_MS;
    return plan !== undefined && Date.parse(plan.from) === lastMs && following.length + unsettled.length === 0;
  }

  private async sendReceipt(mostMs: number): Promise<void> {
    const { line, state } = this.given;
    for (const untilMs = performance.now() + mostMs; state.facts.receipts.length === 0 && performance.now() < untilMs; )
      if (await line.attempt('POST', 'receipt', z.object({}))) state.note({ receipts: [state.facts.party ?? ''] });
  }
}

/** False if the coordinator could not be asked for the seams. */
async function taken(storing: Promise<{ warnings: string[] }>): Promise<boolean> {
  try {
    note(...(await storing).warnings.map(warningLine));
    return true;
  } catch (error) {
    if (error instanceof UnreachableError) return false;
    throw error instanceof RefusalError ? new InputError(error.message) : error;
  }
}
