/** What the state machine does on AWS: it takes a run through its steps. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { GridRecord } from '../../../functions/catalog/grids.ts';
import { type RunRecord, runs, workIdOf } from '../../../functions/catalog/runs.ts';
import { finish } from '../../../functions/coordinator/finish.ts';
import { monitor } from '../../../functions/coordinator/monitor.ts';
import { prepare } from '../../../functions/coordinator/prepare.ts';
import { COORDINATOR } from '../../../functions/coordinator/role.ts';
import { endRun } from '../../../functions/runs/lifecycle.ts';
import type { Step } from '../../../functions/runs/step.ts';
import { events } from '../../../functions/server/event-bus.ts';
import { ports } from '../../../functions/server/ports.ts';
import { startExecution } from '../../../functions/server/state-machine.ts';
import { RunStore } from '../../../shared/protocol/run-store.ts';

async function next(step: Step): Promise<Step> {
  if (step.next === 'monitor') return monitor(step);
  if (step.next === 'finish') {
    // Once it is the plan, each party must be able to fetch its part, whatever becomes of this process.
    ports.store.save(step.workId ?? step.runId);
    return finish(step);
  }
  await sleep(1000 * (step.waitSeconds ?? 0));
  return prepare(step);
}

export async function execute(runId: string): Promise<void> {
  try {
    for (let step: Step = { runId }; step.next !== 'end'; ) step = await next(step);
  } catch (error) {
    await endRun(COORDINATOR, runId, {
      status: 'failed',
      message: `the coordinator met a fault: ${(error as Error).message}`,
    });
  }
  events.ring();
}

async function isDecided(run: RunRecord): Promise<boolean> {
  return (await new RunStore(workIdOf(run), ports, 'monitor').find([['decision']]))[0] !== undefined;
}

/** Ends what the last process left. A run that it had decided is finished. The newest of the others is for the caller to replace. */
export async function resume({ recentRunIds = [], replan, queued }: Partial<GridRecord> = {}): Promise<void> {
  for (const runId of new Set([...recentRunIds, ...(queued ? [queued.runId] : [])])) {
    const run = await runs.get(runId);
    if (run?.status !== 'running') continue;
    if (run.queued) await startExecution(runId);
    else if (await isDecided(run)) await finish({ runId, workId: workIdOf(run) });
    else if (runId !== replan?.runId) await endRun(COORDINATOR, runId, { status: 'superseded' });
  }
}
