import type { Case } from '../../shared/grid/case.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { planChanges } from '../../shared/operations/changes.ts';
import { toPlan } from '../../shared/operations/plan.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { toResultFile } from '../../shared/results/result-file.ts';
import { raise } from '../aws/event-bus.ts';
import { bucket } from '../aws/ports.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { currentPlan, headingFor, headingOf, headings, type StoredPlan } from '../catalog/plans.ts';
import { type RunRecord, runObject } from '../catalog/runs.ts';
import type { PlanInput } from './input.ts';
import { lostClaim } from './plan-claim.ts';

const PROVISIONAL = 'This plan is provisional: it is valid, and its run is still looking for a cheaper one.';

type Lost = ReturnType<typeof lostClaim>;

/** Makes a run's result the grid's plan. Says why not, if the run has lost its claim. */
export async function publishPlan(run: RunRecord, input: PlanInput, grid: Case, solution: Solution): Promise<Lost> {
  const { runId } = run;
  const record = await grids.get(run.grid);
  if (!record || lostClaim(record, runId)) return lostClaim(record, runId);
  if (record.planRunId !== runId) await store(record, runId, 'plan.json', { ...input, grid, solution });
  const { before, after } = await grids.change(run.grid, (stored) =>
    stored && !lostClaim(stored, runId)
      ? { ...stored, planRunId: runId, offer: undefined, renamed: undefined }
      : stored,
  );
  if (lostClaim(after, runId)) return lostClaim(after, runId);
  if (before?.offer) await bucket.remove(runObject(before.offer.runId, 'provisional.json'));

  const { from, until, cost, gap, shedMwh, changes } = await headingOf(runId, after);
  const about = { grid: run.grid, runId, from, until };
  await raise('New plan', { ...about, kind: run.kind, status: solution.summary.status, cost, gap, changes });
  if (shedMwh > 0) await raise('Shed load', { ...about, shedMwh });
  return undefined;
}

/** Offers a running re-plan's best schedule so far. No later plan starts from it. */
export async function offerPlan(run: RunRecord, input: PlanInput, grid: Case, best: Solution): Promise<void> {
  const { runId } = run;
  const record = await grids.get(run.grid);
  if (!record || lostClaim(record, runId)) return;
  const summary = { ...best.summary, status: 'time-limit' as const, warnings: [PROVISIONAL, ...best.summary.warnings] };
  await store(record, runId, 'provisional.json', { ...input, grid, solution: { ...best, summary } });
  const { before, after } = await grids.change(run.grid, (stored) => {
    if (!stored || lostClaim(stored, runId)) return stored;
    return { ...stored, offer: { runId, revision: stored.offer?.runId === runId ? stored.offer.revision + 1 : 1 } };
  });
  const replaced = before?.offer?.runId;
  if (replaced && replaced !== after?.offer?.runId) await bucket.remove(runObject(replaced, 'provisional.json'));
}

async function store(
  record: GridRecord,
  runId: string,
  name: 'plan.json' | 'provisional.json',
  { draft, basis, grid, solution }: PlanInput & { grid: Case; solution: Solution },
): Promise<void> {
  const plan = toPlan(draft, runId, toResultFile(grid, solution));
  const last = await currentPlan(record);
  const made = formatTime(Date.now());
  const stored: StoredPlan = { made, changes: last ? planChanges(plan, last) : null, ...plan };
  await bucket.put(runObject(runId, name), JSON.stringify(stored), 'application/json');
  await headings.put(runId, headingFor(stored, made, basis));
}
