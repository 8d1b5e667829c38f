import type { Run } from '../../shared/api/answers.ts';
import { InputError } from '../../shared/errors.ts';
import type { EndpointFlags } from '../flags.ts';
import { connect } from '../remote/connect.ts';
import { follow, requireResult } from '../remote/follow.ts';
import { Service } from '../remote/service.ts';
import { note, say, warningLine } from '../terminal/print.ts';
import { openProgress } from '../terminal/progress.ts';
import { planLines, runLines } from './lines.ts';
import { keyOfFlag } from './settings.ts';
import { fetchPlan } from './words.ts';

export interface DeskFlags extends EndpointFlags {
  json?: boolean;
  wait?: boolean;
}

type Answer = { warnings?: string[]; [key: string]: unknown };

/** What the operator's commands share: the service, and how its answers are shown. */
export class Desk {
  private constructor(
    readonly service: Service,
    private readonly flags: DeskFlags,
  ) {}

  static async open(flags: DeskFlags): Promise<Desk> {
    return new Desk(new Service(await connect(flags)), flags);
  }

  /** Prints an answer as JSON or as `lines`. Its warnings go to standard error either way. */
  show(answer: Answer, lines: string[]): void {
    note(...(answer.warnings ?? []).map(warningLine));
    if (this.flags.json) process.stdout.write(`${JSON.stringify(answer, null, 2)}\n`);
    else say(...lines);
  }

  /** Shows an answer that names a run. With `--wait` it follows that run, and JSON gains the ended `run`. */
  async showStarted(answer: Answer & { runId: string }, lines: string[]): Promise<void> {
    const { wait, json } = this.flags;
    if (!wait) return this.show(answer, lines);
    if (!json) this.show(answer, lines);
    const run = await this.outcome(answer.runId);
    const isPlan = run.kind !== 'study' && run.cost !== null && run.warnings !== undefined;
    if (json) this.show({ ...answer, run }, []);
    else
      say(
        ...(isPlan
          ? await planLines(this.service, await fetchPlan(this.service, { runId: run.runId }))
          : runLines(run)),
      );
    requireResult(run);
  }

  /** Shows an answer that starts nothing by itself, and plans if `--plan` or `--wait` asks for it. */
  async showAndPlan(grid: string, answer: Answer & { runId?: string }, line: string, plan = false): Promise<void> {
    const asked = plan || this.flags.wait;
    const runId = answer.runId ?? (asked ? (await this.service.call('planNow', { grid })).runId : undefined);
    if (runId === undefined) return this.show(answer, [`${line} The next plan will take it into account.`]);
    await this.showStarted({ ...answer, runId }, [`${line} Planning, as run ${runId}.`]);
  }

  /** Ctrl-C ends the waiting and leaves the run alone. */
  async ended(runId: string): Promise<Run> {
    const view = await openProgress('lines');
    return follow<Run>(this.service.api, runId, { onProgress: view.show }).finally(view.clear);
  }

  /** A re-plan that gives way to a newer one has not failed, since that one honours all that it would have. */
  private async outcome(runId: string): Promise<Run> {
    const run = await this.ended(runId);
    if (run.status !== 'superseded') return run;
    const newest = (await this.service.runs(run.grid, 20)).find(({ kind }) => kind !== 'study');
    if (!newest || newest.runId === runId) return run;
    note(`A newer run took its place: ${newest.runId}.`);
    return this.outcome(newest.runId);
  }
}

/** The body of a PATCH: the given values, and null for each of `--reset`. */
export function patchOf(given: Record<string, unknown>, reset: readonly string[] = []): Record<string, unknown> {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  const both = reset.find((name) => given[keyOfFlag(name)] !== undefined);
  if (both) throw new InputError(`${both} is both given and reset`);
  return Object.fromEntries([...entries, ...reset.map((name) => [keyOfFlag(name), null])]);
}

/** The API calls a file by its role, and the user knows it by its path. */
export async function aboutFile<T>(path: string, answer: Promise<T>): Promise<T> {
  return answer.catch((error) => {
    throw error.status === 400 ? new InputError(`${path}: ${error.message}`, { cause: error }) : error;
  });
}
