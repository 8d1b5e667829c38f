import { existingGrid, type GridRecord, grids } from '../catalog/grids.ts';
import type { NewReplan, Role } from '../role.ts';
import { launchRun } from './launch.ts';
import { endRun } from './lifecycle.ts';

/** A copy of a request that is slower than this many other re-plans finds its run recorded, and stops there. */
const REMEMBERED_RUNS = 20;

/**
 * Amends a grid and makes the run its newest re-plan, in one write. However many callers race, the last write holds
 * all their amendments and names the one run that may become the plan. `amend` returns undefined to start nothing new.
 * Gives the id under which it runs, which in a pool is the coordinator's to choose.
 */
export async function replan(
  role: Role,
  name: string,
  run: NewReplan,
  amend: (record: GridRecord) => GridRecord | undefined = (record) => record,
): Promise<string> {
  const change = await grids.change(name, (stored) => {
    const record = existingGrid(name, stored);
    const amended = record.recentRunIds?.includes(run.runId) ? undefined : amend(record);
    return amended ? withReplan(amended, run.runId) : record;
  });
  return launchReplan(role, change, run);
}

export function withReplan(record: GridRecord, runId: string): GridRecord {
  return {
    ...record,
    replan: { runId },
    recentRunIds: [...(record.recentRunIds ?? []), runId].slice(-REMEMBERED_RUNS),
  };
}

/** Starts the run if a change of the grid has named it, now or before, and ends the one that it replaces. */
export async function launchReplan(
  role: Role,
  { before, after }: { before?: GridRecord; after: GridRecord },
  run: NewReplan,
) {
  if (!after.recentRunIds?.includes(run.runId)) return run.runId;
  if (role.startReplan) return role.startReplan(after, run);
  const { name: grid, gridId, options, planRunId } = after;
  await launchRun({ ...run, grid, gridId, timeLimitSeconds: options.settings.timeLimitSeconds });
  const replaced = before?.replan?.runId;
  // One that has stored its plan is about to report its own status. One not yet recorded finds out when it starts.
  if (replaced !== undefined && replaced !== after.replan?.runId && replaced !== planRunId) {
    await endRun(role, replaced, { status: 'superseded' });
  }
  return run.runId;
}
