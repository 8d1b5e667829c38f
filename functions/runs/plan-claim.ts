import { type GridRecord, grids } from '../catalog/grids.ts';
import { type RunRecord, runs } from '../catalog/runs.ts';

/** Why a re-plan can no longer become the plan, if it cannot. */
export function lostClaim(grid: GridRecord | undefined, runId: string): 'cancelled' | 'superseded' | undefined {
  if (!grid) return 'cancelled';
  if (grid.planRunId === runId) return undefined;
  if (grid.replan?.runId !== runId) return 'superseded';
  return grid.replan.withdrawn ? 'cancelled' : undefined;
}

/** The provisional plan, unless its run was cancelled or has failed. That of a superseded run stands until the next. */
export async function standingOffer({ offer }: GridRecord): Promise<GridRecord['offer']> {
  const status = offer && (await runs.get(offer.runId))?.status;
  return status === 'running' || status === 'superseded' ? offer : undefined;
}

/** Keeps a run from becoming the plan. False if it is too late: it is the plan. */
export async function withdrawClaim({ grid, runId, kind }: RunRecord): Promise<boolean> {
  if (kind === 'study') return true;
  const { after } = await grids.change(grid, (record) =>
    record?.replan?.runId === runId && record.planRunId !== runId
      ? { ...record, replan: { runId, withdrawn: true as const } }
      : record,
  );
  return after?.planRunId !== runId;
}
