import { randomUUID } from 'node:crypto';
import { upgradeCase } from '../../shared/grid/upgrade.ts';
import type { PlanDraft } from '../../shared/operations/plan.ts';
import { withSoftReserves } from '../../shared/operations/problem.ts';
import type { Problem } from '../../shared/run/ports.ts';
import { decode, encode } from '../aws/codec.ts';
import { bucket } from '../aws/ports.ts';
import { type RunRecord, runObject } from '../catalog/runs.ts';

/** A run's own copy of what it solves, so that no later change to the grid reaches it. */
export interface RunInput {
  problem: Problem;
  /** Present for a re-plan. */
  draft?: PlanDraft;
}

/** Under a key of its own, so that two requests which race to start one run cannot swap its problem under it. */
export async function storeInput(runId: string, input: RunInput): Promise<string> {
  const key = runObject(runId, `input-${randomUUID()}`);
  await bucket.put(key, encode(input));
  return key;
}

export async function loadInput({ runId, inputKey, softened }: RunRecord): Promise<RunInput> {
  if (inputKey === undefined) throw new Error(`The run ${runId} has no input yet`);
  const stored = decode(await bucket.get(inputKey)) as RunInput;
  const input = { ...stored, problem: { ...stored.problem, grid: upgradeCase(stored.problem.grid) } };
  return softened ? { ...input, problem: withSoftReserves(input.problem) ?? input.problem } : input;
}
