import { createHash } from 'node:crypto';
import { environment } from '#platform/environment.ts';
import { Records } from '#platform/records.ts';
import type { Run } from '../../shared/api/answers.ts';
import { quote } from '../../shared/formats/messages.ts';
import type { Progress, Summary } from '../../shared/grid/solution.ts';
import type { Claim } from '../../shared/protocol/settlement.ts';
import { ConflictError, NotFoundError } from './errors.ts';

export type RunStatus = 'running' | Summary['status'] | 'failed' | 'cancelled' | 'superseded';

export interface RunRecord {
  runId: string;
  grid: string;
  /** Absent in a record of release 0.1.0. */
  gridId?: string;
  kind: Run['kind'];
  /** Leaves `running` once, and never changes again. */
  status: RunStatus;
  startedMs: number;
  timeLimitSeconds: number;
  /** Of the Idempotency-Key that names it. */
  keyId?: string;
  /** Of the request, where release 0.1.0 started the run. */
  fingerprint?: string;
  /** Where its input lies. A re-plan has none until it is prepared. */
  inputKey?: string;
  /** How often it proved infeasible, and started over on a softer problem. Release 0.1.0 wrote true for once. */
  softened?: number | true;
  /** In a pool: the name of its current attempt, the parties that are absent, and the attempt that a party has joined. */
  workId?: string;
  held?: string[];
  enrolledIn?: string;
  /** In a pool: it has not begun, because it waits its turn. */
  queued?: boolean;
  /** At a party: the coordinator could not be asked for it. */
  unasked?: true;
  /** At a coordinator: the parties that fell silent after they had approved its schedule. */
  silent?: string[];
  /** At a coordinator: the parties whose problem in the current attempt is the one that the pool's plan solved. */
  unchanged?: string[];
  /** At a coordinator: the run whose plan this one kept, since it found none cheaper. */
  keeps?: string;
  /** At a coordinator: what each party lodged for an attempt, and what it claims to save in the plan. */
  lodged?: { party: string; workId: string; digest: string }[];
  claims?: { party: string; claim: Claim }[];
  /** There too: no further claim counts, and then the payments are stored. */
  settlement?: 'closed' | 'stored';
  /** At a party: where its run alone lies. */
  aloneKey?: string;
  endedMs?: number;
  /** Why it has no result. */
  message?: string;
  /** The last that was known, which outlives the working items. */
  progress?: Progress;
  /** Present once the result can be fetched. */
  result?: Pick<Summary, 'stoppedBy' | 'cost' | 'lowerBound' | 'gap' | 'seconds' | 'warnings'>;
}

export const runs = new Records<RunRecord>(environment('CATALOG_TABLE'), 'run');

export async function getRun(runId: string): Promise<RunRecord> {
  const run = /^[\w-]{1,64}$/.test(runId) ? await runs.get(runId) : undefined;
  if (!run) throw new NotFoundError(`there is no run ${quote(runId)}`);
  return run;
}

export async function runWithResult(runId: string): Promise<RunRecord> {
  const run = await getRun(runId);
  if (run.result) return run;
  throw new ConflictError(
    `the run has no result: its status is ${run.status}${run.message ? ` (${run.message})` : ''}`,
  );
}

/** The name of the run's current attempt in the engine. */
export function workIdOf({ runId, softened, workId }: RunRecord): string {
  return workId ?? (softened ? `${runId}-soft${softened}` : runId);
}

export function runObject(
  runId: string,
  name: `input-${string}` | 'result.json' | 'plan.json' | 'provisional.json' | 'handover' | 'books' | 'settled' | '',
): string {
  return `runs/${runId}/${name}`;
}

/** The same parts always give the same id, so a request that comes twice names one run. */
export function digestOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}
