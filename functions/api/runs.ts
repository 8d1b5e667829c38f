import { bucket, ports } from '#platform/ports.ts';
import type { Run } from '../../shared/api/answers.ts';
import { quote } from '../../shared/formats/messages.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { pageCautions } from '../../shared/report/occasion.ts';
import { renderReport } from '../../shared/report/render.ts';
import { ConflictError } from '../catalog/errors.ts';
import { getGrid, grids } from '../catalog/grids.ts';
import { pageOfHistory, removeFromHistory } from '../catalog/history.ts';
import { headingOf, headings } from '../catalog/plans.ts';
import { freeKeyOf } from '../catalog/request-keys.ts';
import { getRun, type RunRecord, runObject, runs, runWithResult, workIdOf } from '../catalog/runs.ts';
import type { Role } from '../role.ts';
import { doubtsOfPlan } from '../runs/freshness.ts';
import { loadInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { withdrawClaim } from '../runs/plan-claim.ts';
import { requestSettling } from '../runs/settle-request.ts';
import { loadSolved } from '../runs/solved.ts';
import { OVERRUN_SECONDS } from '../runs/timing.ts';
import { placeOf, tokenOf } from './paging.ts';
import type { Handler } from './request.ts';
import { document, JSON_TYPE, storedJson } from './response.ts';

export async function runAnswer(role: Role, run: RunRecord): Promise<Run> {
  const { runId, grid, kind, status, message, startedMs, endedMs, result, held, queued } = run;
  const progress = run.progress ?? (await role.progressOf(run));
  return {
    runId,
    grid,
    kind,
    status,
    message,
    held,
    queued: status === 'running' ? queued : undefined,
    started: formatTime(startedMs),
    ended: endedMs === undefined ? null : formatTime(endedMs),
    ...(progress ?? { phase: 'relax', residualMw: null, seconds: 0, cost: null, lowerBound: null, regions: [] }),
    ...result,
  };
}

/** An execution that never started, or that someone stopped in the console, leaves no one else to end its run. */
export async function unlessOverdue(role: Role, run: RunRecord): Promise<RunRecord> {
  const overdue = Date.now() > run.startedMs + (run.timeLimitSeconds + OVERRUN_SECONDS) * 1000;
  if (run.status !== 'running' || !overdue) return run;
  return (await endRun(role, run.runId, { status: 'failed', message: 'the execution ended without a result' })) ?? run;
}

export const describeRun: Handler<'describeRun'> = async ({ role, path }) =>
  runAnswer(role, await unlessOverdue(role, await getRun(path.runId)));

export const listRuns: Handler<'listRuns'> = async ({ role, path, query: { limit, nextToken } }) => {
  const { records, next } = await pageOfHistory(await getGrid(path.grid), { limit, after: placeOf(nextToken) });
  const listed = await Promise.all(records.map(async (run) => runAnswer(role, await unlessOverdue(role, run))));
  return { runs: listed, nextToken: tokenOf(next) };
};

/** A run that has ended keeps its status and its result, unless it is purged. */
export const cancelRun: Handler<'cancelRun'> = async ({ role, path: { runId }, query: { purge } }) => {
  const run = await getRun(runId);
  const withdrawn = await withdrawClaim(run);
  if (purge && !withdrawn) {
    throw new ConflictError(`the run is the current plan of ${quote(run.grid)}, which the next one starts from`);
  }
  const ended = (run.status === 'running' && withdrawn && (await endRun(role, runId, { status: 'cancelled' }))) || run;
  if (purge) {
    // The record goes last, so that a purge which was cut short can be repeated.
    await freeKeyOf(run);
    await Promise.all([bucket.removeAll(runObject(runId, '')), removeFromHistory(run), headings.remove(runId)]);
    await runs.remove(runId);
  }
  return runAnswer(role, ended);
};

export const settleRun: Handler<'settleRun'> = async ({ path }) => {
  const run = await getRun(path.runId);
  if (run.status === 'running') await requestSettling(workIdOf(run), ports.store);
  return { runId: run.runId };
};

export const getResult: Handler<'getResult'> = async ({ path }) =>
  storedJson(runObject((await runWithResult(path.runId)).runId, 'result.json'));

export const getReport: Handler<'getReport'> = async ({ path }) => {
  const run = await runWithResult(path.runId);
  const [{ grid, solution }, record] = await Promise.all([loadSolved(run), grids.get(run.grid)]);
  const heading = run.kind === 'study' ? undefined : await headingOf(run.runId, record);
  const cautions = heading && pageCautions({ staleBecause: doubtsOfPlan(heading, record) });
  const page = renderReport(grid, solution, { name: run.grid, start: heading?.from, cautions });
  return document(page, 'text/html; charset=utf-8');
};

/** What `tieline verify` needs beside the result. For a plan that is its window, from its starting state. */
export const getCase: Handler<'getCase'> = async ({ path }) => {
  const { problem, caseText } = await loadInput(await runWithResult(path.runId));
  return document(caseText ?? writeCase(problem.grid), JSON_TYPE);
};
