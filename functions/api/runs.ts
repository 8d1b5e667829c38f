import { quote, within } from '../../shared/formats/messages.ts';
import { oneOf } from '../../shared/formats/values.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { renderReport } from '../../shared/report/render.ts';
import { readResult } from '../../shared/results/result-file.ts';
import { readProgress } from '../../shared/run/control.ts';
import { bucket, ports } from '../aws/ports.ts';
import { ConflictError } from '../catalog/errors.ts';
import { grids } from '../catalog/grids.ts';
import { getRun, type RunRecord, runObject, runs, workIdOf } from '../catalog/runs.ts';
import { loadInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { withdrawClaim } from '../runs/plan-claim.ts';
import { requestSettling } from '../runs/settle-request.ts';
import { OVERRUN_SECONDS } from '../runs/timing.ts';
import type { Request } from './request.ts';
import { document, JSON_TYPE, json, type Response, storedJson } from './response.ts';

async function describe(run: RunRecord) {
  const { runId, grid, kind, status, message, startedMs, endedMs, result } = run;
  const progress = run.progress ?? (await readProgress(workIdOf(run), ports.store, endedMs));
  return {
    runId,
    grid,
    kind,
    status,
    message,
    started: formatTime(startedMs),
    ended: endedMs === undefined ? null : formatTime(endedMs),
    ...(progress ?? { phase: 'relax', residualMw: null, seconds: 0, cost: null, lowerBound: null, regions: [] }),
    ...result,
  };
}

/** An execution that never started, or that someone stopped in the console, leaves no one else to end its run. */
async function unlessOverdue(run: RunRecord): Promise<RunRecord> {
  const overdue = Date.now() > run.startedMs + (run.timeLimitSeconds + OVERRUN_SECONDS) * 1000;
  if (run.status !== 'running' || !overdue) return run;
  return (await endRun(run.runId, { status: 'failed', message: 'the execution ended without a result' })) ?? run;
}

export async function describeRun({ path }: Request): Promise<Response> {
  return json(200, await describe(await unlessOverdue(await getRun(path.runId))));
}

/** A run that has ended keeps its status and its result, unless it is purged. */
export async function cancelRun({ path: { runId }, query }: Request): Promise<Response> {
  const purge = within('purge', () => oneOf('true', 'false')(query.purge ?? 'false')) === 'true';
  const run = await getRun(runId);
  const cancellable = run.status === 'running' && (await withdrawClaim(run));
  const ended = (cancellable && (await endRun(runId, { status: 'cancelled' }))) || run;
  if (purge) {
    if (run.kind !== 'study' && (await grids.get(run.grid))?.planRunId === runId) {
      throw new ConflictError(`the run is the current plan of ${quote(run.grid)}, which the next one starts from`);
    }
    await bucket.removeAll(runObject(runId, ''));
    await runs.change(runId, () => undefined);
  }
  return json(200, await describe(ended));
}

export async function settleRun({ path }: Request): Promise<Response> {
  const run = await getRun(path.runId);
  if (run.status === 'running') await requestSettling(workIdOf(run), ports.store);
  return json(202, { runId: run.runId });
}

export async function runWithResult(runId: string): Promise<RunRecord> {
  const run = await getRun(runId);
  if (run.result) return run;
  throw new ConflictError(
    `the run has no result: its status is ${run.status}${run.message ? ` (${run.message})` : ''}`,
  );
}

export async function getResult({ path }: Request): Promise<Response> {
  const { runId } = await runWithResult(path.runId);
  return storedJson(runObject(runId, 'result.json'));
}

export async function getReport({ path }: Request): Promise<Response> {
  const run = await runWithResult(path.runId);
  const [{ problem, draft }, bytes] = await Promise.all([
    loadInput(run),
    bucket.get(runObject(run.runId, 'result.json')),
  ]);
  const solution = readResult({ name: 'result', bytes }, problem.grid);
  const page = renderReport(problem.grid, solution, { name: run.grid, start: draft?.from });
  return document(page, 'text/html; charset=utf-8');
}

/** What `tieline verify` needs beside the result. For a plan that is its window, from its starting state. */
export async function getCase({ path }: Request): Promise<Response> {
  const { problem } = await loadInput(await runWithResult(path.runId));
  return document(writeCase(problem.grid), JSON_TYPE);
}
