import { bucket } from '#platform/ports.ts';
import type { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import type { AnswerOf } from '../../shared/api/route.ts';
import { NoScheduleError } from '../../shared/errors.ts';
import { memberPlan } from '../../shared/pool/member.ts';
import { POOL_GRID } from '../../shared/pool/seats.ts';
import { caseTextOf } from '../../shared/pool/settling.ts';
import { RunStore } from '../../shared/protocol/run-store.ts';
import { NotFoundError, RefusalError, UnreachableError } from '../catalog/errors.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { loadPlan } from '../catalog/plans.ts';
import { type RunRecord, runObject, runs } from '../catalog/runs.ts';
import { announceIfStale } from '../runs/freshness.ts';
import { storeInput } from '../runs/input.ts';
import { resultOf } from '../runs/lifecycle.ts';
import { announcePlan, storePlan } from '../runs/publish.ts';
import { ask, PARTY, poolStore } from './coordinator.ts';
import { loadPartyInput } from './input.ts';
import { stopFollowing } from './runs.ts';
import { settleSoon } from './settling.ts';

type PoolRun = AnswerOf<typeof SEAT_ROUTES.getPoolRun>;
type Standing = AnswerOf<typeof SEAT_ROUTES.getStanding>;

/**
 * Takes up whatever the pool has decided since this party last asked. It runs before any plan is read or drafted, so
 * no reader meets an older plan than the pool's without being told, whichever messages were lost.
 */
export async function catchUp(timeoutMs?: number): Promise<void> {
  let standing: Standing;
  try {
    // Asked first: a plan that it names was decided before the runs below are looked at.
    standing = await ask('getStanding', { timeoutMs });
    for (const runId of (await grids.get(POOL_GRID))?.following ?? []) await follow(runId);
  } catch (error) {
    if (!(error instanceof RefusalError)) throw error;
    const hungAtMs = error instanceof UnreachableError && error.hung ? Date.now() : undefined;
    const unreachable = { cause: error.message, hungAtMs };
    await note(() => ({ doubts: [`The pool may have a newer plan: ${error.message}.`], unreachable }));
    throw error;
  }
  const { tieOutages } = standing;
  await note((record) => ({ doubts: doubtsOf(record, standing), unreachable: undefined, tieOutages }));
}

function doubtsOf(record: GridRecord, { planRunId, held, staleBecause, openRunId }: Standing): string[] {
  if (record.planRunId === openRunId) return [];
  if (planRunId === null || planRunId === record.planRunId || held.includes(PARTY)) {
    return staleBecause.map((reason) => `The pool's plan is stale. ${reason}`);
  }
  return record.adoptedRunIds?.includes(planRunId) ? [] : [`This party has no part of the pool's plan ${planRunId}.`];
}

/** For a reader, whom the plan's `staleBecause` tells if that failed. */
export async function tryCatchingUp(timeoutMs?: number): Promise<void> {
  await catchUp(timeoutMs).catch((error) => {
    if (!(error instanceof RefusalError)) throw error;
  });
}

async function note(newsFor: (record: GridRecord) => Partial<GridRecord>): Promise<void> {
  const { before, after } = await grids.change(POOL_GRID, (record) => {
    const noted = record && { ...record, ...newsFor(record) };
    return JSON.stringify(noted) === JSON.stringify(record) ? record : noted;
  });
  if (after !== before) await announceIfStale(after);
}

async function follow(runId: string): Promise<void> {
  const ids = { runId, grid: POOL_GRID };
  const pool = await ask('getPoolRun', { runId }).catch((error) => {
    if (!(error instanceof NotFoundError)) throw error;
  });
  const run = await runs.get(runId);
  if (!pool || !run) return stopFollowing(ids, { status: 'cancelled' });
  const { phase, residualMw, seconds, regions, gap, status, message, queued } = pool;
  const progress = { phase, residualMw: residualMw ?? 0, seconds, regions, gap, cost: null, lowerBound: null };
  // A run that keeps the last plan may end before this party has begun to iterate.
  const joined = pool.keeps === undefined ? run.enrolledIn : run.workId;
  if (pool.adopted && joined === pool.workId) return adopt(run, pool, progress);
  if (pool.adopted) {
    const held = 'the pool planned around this party, which keeps to its last plan';
    return stopFollowing(ids, { status: 'failed', message: held, progress });
  }
  if (status !== 'running') return stopFollowing(ids, { status, message, progress });
  await runs.change(runId, (stored) => (stored?.status === 'running' ? { ...stored, progress, queued } : stored));
}

async function adopt(
  run: RunRecord,
  { workId, ended, keeps }: PoolRun,
  progress: RunRecord['progress'],
): Promise<void> {
  const { runId } = run;
  const [record, store] = await Promise.all([grids.get(run.grid), poolStore()]);
  if (!record?.following?.includes(runId)) return;
  if (run.status !== 'running') return stopFollowing(run, { status: run.status });
  const input = await loadPartyInput(run);
  try {
    const [decision] = await new RunStore(workId, { store }, 'private').find([['decision']]);
    if (!decision) throw new NoScheduleError("the pool's decision expired before this party fetched it", 'failed');
    const { grid, solution, text, plan } = await memberPlan(
      input.membership,
      store,
      ended ? Date.parse(ended) : Date.now(),
      keeps === undefined ? undefined : await loadPlan(keeps),
    );
    const problem = { grid, partition: [], settings: solution.summary.settings };
    // Another reader may have taken it up meanwhile, and its statement must not be overwritten.
    const isStored = (await grids.get(run.grid))?.adoptedRunIds?.includes(runId);
    const [inputKey] = await Promise.all([
      storeInput(runId, { ...input, problem, draft: input.membership.draft, caseText: caseTextOf(input.membership) }),
      isStored || bucket.put(runObject(runId, 'result.json'), text, 'application/json'),
      isStored || storePlan(record, 'plan.json', plan, input.basis),
    ]);
    await runs.change(runId, (stored) => stored && { ...stored, inputKey });
    const { before, after } = await grids.change(run.grid, (stored) => {
      if (!stored?.following?.includes(runId) || stored.adoptedRunIds?.includes(runId)) return stored;
      const adoptedRunIds = [...(stored.adoptedRunIds ?? []), runId].slice(-5);
      const renamed = stored.files.case === input.basis.caseId ? undefined : stored.renamed;
      return {
        ...stored,
        planRunId: runId,
        adoptedRunIds,
        renamed,
        doubts: [],
        unsettled: [...(stored.unsettled ?? []), runId],
      };
    });
    if (after !== before) await announcePlan(run, solution.summary.status);
    if (after?.unsettled?.includes(runId)) await settleSoon();
    await stopFollowing(run, { ...resultOf(solution.summary), progress });
  } catch (error) {
    if (!(error instanceof NoScheduleError)) throw error;
    await stopFollowing(run, { status: 'failed', message: error.message, progress });
  }
}
