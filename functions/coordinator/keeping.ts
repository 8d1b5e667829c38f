/**
 * Only a party knows whether anything of its own has changed. Once all have said that nothing has, the pool's plan is a
 * schedule of the run's own problem, which the run must beat.
 */

import { ports } from '#platform/ports.ts';
import { termsOf } from '../../shared/pool/invitation.ts';
import type { Key } from '../../shared/protocol/ports.ts';
import { grids } from '../catalog/grids.ts';
import { type RunRecord, runs, workIdOf } from '../catalog/runs.ts';
import { loadPoolInput } from './pool.ts';

/** Every party can read this shelf, so it never says which of them have had no change. */
const keyOf = (workId: string): Key => ({ runId: workId, shelf: 'control', name: 'unchanged' });

export async function noteUnchanged(run: RunRecord, party: string, said: { workId: string; planRunId: string }) {
  const { workId, planRunId } = said;
  if ((await grids.get(run.grid))?.planRunId !== planRunId) return;
  const { after } = await runs.change(run.runId, (stored) =>
    stored?.status === 'running' && workIdOf(stored) === workId
      ? { ...stored, unchanged: [...new Set([...(stored.unchanged ?? []), party])] }
      : stored,
  );
  if (after?.inputKey === undefined || workIdOf(after) !== workId) return;
  const { invitation } = await loadPoolInput(after);
  const accounted = [...invitation.held, ...(after.unchanged ?? [])];
  if (termsOf(invitation).seams.partition.every(({ name }) => accounted.includes(name))) {
    await ports.store.put(keyOf(workId), 1, planRunId);
  }
}

/** The run of the plan that this attempt must beat, if there is one. */
export async function planToBeat(workId: string): Promise<string | undefined> {
  return (await ports.store.get([keyOf(workId)]))[0] as string | undefined;
}
