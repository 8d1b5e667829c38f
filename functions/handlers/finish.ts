import type { Solution } from '../../shared/grid/solution.ts';
import { toPlan } from '../../shared/operations/plan.ts';
import { toResultFile, writeResult } from '../../shared/results/result-file.ts';
import { readProgress } from '../../shared/run/control.ts';
import { finish } from '../../shared/run/finish.ts';
import { bucket, ports } from '../aws/ports.ts';
import { type RunRecord, runObject, runs, workIdOf } from '../catalog/runs.ts';
import { loadInput, type RunInput } from '../runs/input.ts';
import { endRun } from '../runs/lifecycle.ts';
import { withoutSchedule } from '../runs/no-schedule.ts';
import { publishPlan } from '../runs/plan-claim.ts';
import type { Step } from '../runs/step.ts';

/** The record is one item. The result file has every warning. */
const WARNINGS_IN_RECORD = 50;

/** Gathers and checks the schedule, and stores it. */
export async function handler({ runId }: Step): Promise<Step> {
  const run = await runs.get(runId);
  if (run?.status !== 'running') return { runId, next: 'end' };
  const input = await loadInput(run);
  try {
    await deliver(run, input, await finish(workIdOf(run), input.problem, ports));
    return { runId, next: 'end' };
  } catch (error) {
    return withoutSchedule(run, error, input.problem);
  }
}

/** The status changes last, so whoever sees it can fetch the result and the plan. */
async function deliver(run: RunRecord, { problem: { grid }, draft }: RunInput, solution: Solution): Promise<void> {
  const { runId } = run;
  await bucket.put(runObject(runId, 'result.json'), writeResult(grid, solution), 'application/json');
  if (draft) {
    const plan = toPlan(draft, runId, toResultFile(grid, solution));
    await bucket.put(runObject(runId, 'plan.json'), JSON.stringify(plan), 'application/json');
  }
  const lost = draft && (await publishPlan(run));
  const { status, cost, lowerBound, gap, seconds, warnings } = solution.summary;
  const result = { cost, lowerBound, gap, seconds, warnings: warnings.slice(0, WARNINGS_IN_RECORD) };
  const progress = await readProgress(workIdOf(run), ports.store);
  await endRun(runId, lost ? { status: lost } : { status, result, progress });
}
