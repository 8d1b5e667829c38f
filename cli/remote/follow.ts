import { setTimeout as sleep } from 'node:timers/promises';
import { NoScheduleError } from '../../shared/errors.ts';
import type { Progress } from '../../shared/grid/solution.ts';
import type { ApiClient } from './client.ts';

type RunState = Omit<Progress, 'residualMw'> & { residualMw: number | null; status: string; message?: string };

export interface Follower {
  onProgress?(progress: Progress): void;
  /** Aborting asks the run to settle on its best schedule so far. */
  signal?: AbortSignal;
}

/** Each look takes one of the account's Lambdas from the run, so a long run is looked at less often. */
const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [300, 2_000];

/** Shows a run's progress, and gives its state once it has ended. */
export async function follow<State extends RunState = RunState>(
  api: ApiClient,
  runId: string,
  { onProgress, signal }: Follower,
): Promise<State> {
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(1.05 * pauseMs, LONGEST_PAUSE_MS)) {
    if (signal?.aborted) await api.json('POST', '/runs/{runId}/settle', { names: { runId } });
    const state = await api.json<State>('GET', '/runs/{runId}', { names: { runId } });
    if (state.regions.length > 0) onProgress?.({ ...state, residualMw: state.residualMw ?? Infinity });
    if (state.status !== 'running') return state;
    await sleep(pauseMs);
  }
}

export function requireResult({ status, message }: Pick<RunState, 'status' | 'message'>): void {
  if (['converged', 'time-limit', 'degraded'].includes(status)) return;
  throw new NoScheduleError(message ?? `the run was ${status}`, status === 'infeasible' ? status : 'failed');
}
