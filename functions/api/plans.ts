import type { ServedPlan } from '../../shared/api/answers.ts';
import { quote } from '../../shared/formats/messages.ts';
import { ConflictError, NotFoundError } from '../catalog/errors.ts';
import { type GridRecord, getGrid, grids } from '../catalog/grids.ts';
import { pageOfHistory } from '../catalog/history.ts';
import { headingOf, loadPlan } from '../catalog/plans.ts';
import { KeyedRequest } from '../catalog/request-keys.ts';
import { type RunRecord, runWithResult } from '../catalog/runs.ts';
import { doubtsOfPlan } from '../runs/freshness.ts';
import { launchRun } from '../runs/launch.ts';
import { standingOffer } from '../runs/plan-claim.ts';
import { replan } from '../runs/replan.ts';
import { placeOf, tokenOf } from './paging.ts';
import type { Handler } from './request.ts';
import { document, JSON_TYPE } from './response.ts';

export const planNow: Handler<'planNow'> = async ({ role, path, idempotencyKey }) => {
  const request = new KeyedRequest('plan', (await getGrid(path.grid)).gridId, idempotencyKey, {});
  const earlier = await request.earlierRun();
  if (earlier) return { runId: (await launchRun(earlier)).runId };
  return {
    runId: await replan(role, path.grid, { runId: await request.runId(), kind: 'requested', keyId: request.keyId }),
  };
};

export const getPlan: Handler<'getPlan'> = async ({ path, query }) => {
  const record = await getGrid(path.grid);
  const offer = query.provisional ? await standingOffer(record) : undefined;
  const runId = offer?.runId ?? record.planRunId;
  if (runId === undefined) throw new NotFoundError(`the grid ${quote(path.grid)} has no plan yet`);
  return servedPlan({ runId, grid: path.grid }, record, offer !== undefined);
};

export const getRunPlan: Handler<'getRunPlan'> = async ({ path }) => {
  const run = await runWithResult(path.runId);
  if (run.kind === 'study') throw new ConflictError('the run is a study, which has a result but makes no plan');
  return servedPlan(run, await grids.get(run.grid), false);
};

export async function servedPlan(
  { runId, grid }: Pick<RunRecord, 'runId' | 'grid'>,
  record: GridRecord | undefined,
  provisional: boolean,
): Promise<Response> {
  const [plan, heading] = await Promise.all([
    loadPlan(runId, provisional ? 'provisional.json' : 'plan.json'),
    headingOf(runId, record),
  ]);
  const reasons = doubtsOfPlan(heading, record, provisional);
  const notes = { runId, grid, provisional, stale: reasons.length > 0, staleBecause: reasons };
  const whole: ServedPlan = { ...notes, made: heading.made, changes: null, ...plan };
  return document(JSON.stringify(whole), JSON_TYPE);
}

export const listPlans: Handler<'listPlans'> = async ({ path, query: { limit, nextToken } }) => {
  const record = await getGrid(path.grid);
  const madePlan = ({ kind, result }: RunRecord) => kind !== 'study' && result !== undefined;
  const { records, next } = await pageOfHistory(record, { limit, after: placeOf(nextToken) }, madePlan);
  const plans = [];
  // One at a time: a plan of release 0.1.0 is read whole, and may be large.
  for (const { runId, kind, status, result } of records) {
    const { basis: _, ...heading } = await headingOf(runId, record);
    const { stoppedBy, lowerBound } = result ?? {};
    plans.push({ ...heading, kind, status, stoppedBy, lowerBound, current: runId === record.planRunId });
  }
  return { plans, nextToken: tokenOf(next) };
};
