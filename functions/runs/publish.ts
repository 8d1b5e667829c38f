import { raise } from '#platform/event-bus.ts';
import { bucket } from '#platform/ports.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { planChanges } from '../../shared/operations/changes.ts';
import { toPlan } from '../../shared/operations/plan.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import type { Basis } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { toResultFile } from '../../shared/results/result-file.ts';
import { KEPT_WARNING } from '../../shared/results/stop-cause.ts';
import { verdictOn } from '../../shared/results/verdict.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { currentPlan, headingFor, headingOf, headings, type StoredPlan } from '../catalog/plans.ts';
import { getRun, type RunRecord, type RunStatus, runObject } from '../catalog/runs.ts';
import type { PlanInput } from './input.ts';
import { lostClaim } from './plan-claim.ts';
import { loadSolved } from './solved.ts';

const PROVISIONAL = 'This plan is provisional: it is valid, and its run is still looking for a cheaper one.';

type Lost = ReturnType<typeof lostClaim>;

/** Makes a run's result the grid's plan. Says why not, if the run has lost its claim. */
export function publishPlan(
  run: RunRecord,
  { draft, basis }: PlanInput,
  grid: Case,
  solution: Solution,
): Promise<Lost> {
  return claimPlan(run, solution.summary.status, (record) =>
    storePlan(record, 'plan.json', toPlan(draft, run.runId, toResultFile(grid, solution)), basis),
  );
}

/** Has `store` write the plan and its heading, and then makes it the grid's, unless the run has lost its claim. */
export async function claimPlan(
  run: RunRecord,
  status: RunStatus,
  store: (record: GridRecord) => Promise<void>,
): Promise<Lost> {
  const { runId } = run;
  const record = await grids.get(run.grid);
  if (!record || lostClaim(record, runId)) return lostClaim(record, runId);
  if (record.planRunId !== runId) await store(record);
  const { before, after } = await grids.change(run.grid, (stored) =>
    stored && !lostClaim(stored, runId)
      ? { ...stored, planRunId: runId, offer: undefined, renamed: undefined }
      : stored,
  );
  if (lostClaim(after, runId)) return lostClaim(after, runId);
  if (before?.offer) await bucket.remove(runObject(before.offer.runId, 'provisional.json'));
  await announcePlan(run, status);
  return undefined;
}

export async function announcePlan({ runId, grid, kind }: RunRecord, status: RunStatus): Promise<void> {
  const { from, until, cost, gap, shedMwh, changes, held } = await headingOf(runId, undefined);
  const about = { grid, runId, from, until };
  await raise('New plan', { ...about, kind, status, cost, gap, changes, held });
  if (shedMwh > 0) await raise('Shed load', { ...about, shedMwh });
}

/** Offers a running re-plan's best schedule so far. No later plan starts from it. */
export async function offerPlan(run: RunRecord, input: PlanInput, grid: Case, best: Solution): Promise<void> {
  const { runId } = run;
  const record = await grids.get(run.grid);
  if (!record || lostClaim(record, runId)) return;
  const warnings = [PROVISIONAL, ...best.summary.warnings.filter((warning) => warning !== KEPT_WARNING)];
  const summary = { ...best.summary, status: 'time-limit' as const, stoppedBy: undefined, warnings };
  await storePlan(
    record,
    'provisional.json',
    toPlan(input.draft, runId, toResultFile(grid, { ...best, summary })),
    input.basis,
  );
  const { before, after } = await grids.change(run.grid, (stored) => {
    if (!stored || lostClaim(stored, runId)) return stored;
    return { ...stored, offer: { runId, revision: stored.offer?.runId === runId ? stored.offer.revision + 1 : 1 } };
  });
  const replaced = before?.offer?.runId;
  if (replaced && replaced !== after?.offer?.runId) await bucket.remove(runObject(replaced, 'provisional.json'));
}

export async function storePlan(
  record: GridRecord,
  name: 'plan.json' | 'provisional.json',
  plan: Plan,
  basis: Basis,
): Promise<void> {
  const { runId } = plan;
  const last = await currentPlan(record);
  const made = formatTime(Date.now());
  const stored: StoredPlan = { made, changes: last ? planChanges(plan, await withStepCosts(last)) : null, ...plan };
  await bucket.put(runObject(runId, name), JSON.stringify(stored), 'application/json');
  await headings.put(runId, headingFor(stored, made, basis));
}

/** A plan of release 0.1 has no costs by step, so there the checker works them out. */
async function withStepCosts(plan: Plan): Promise<Plan> {
  if (plan.Summary.stepCosts !== undefined) return plan;
  const { grid, solution } = await loadSolved(await getRun(plan.runId));
  return { ...plan, Summary: { ...plan.Summary, stepCosts: verdictOn(grid, solution.schedule).stepCosts } };
}
