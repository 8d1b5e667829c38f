import { randomUUID } from 'node:crypto';
import { bucket } from '#platform/ports.ts';
import { upgradeCase } from '../../shared/grid/upgrade.ts';
import type { PlanDraft } from '../../shared/operations/plan-types.ts';
import { softerProblem } from '../../shared/operations/problem.ts';
import type { Basis } from '../../shared/operations/staleness.ts';
import type { Problem } from '../../shared/study/problem.ts';
import { type RunRecord, runObject } from '../catalog/runs.ts';
import { decode, encode } from '../codec.ts';

/** What makes a run a re-plan. */
export interface PlanInput {
  draft: PlanDraft;
  basis: Basis;
}

/** A run's own copy of what it solves, so that no later change to the grid reaches it. */
export interface RunInput extends Partial<PlanInput> {
  problem: Problem;
  /** For a party's run: its own file for the run's hours. */
  caseText?: string;
}

export const planInputOf = ({ draft, basis }: RunInput): PlanInput | undefined => draft && basis && { draft, basis };

/** The problem to try next if this one has no schedule; undefined if there is nothing to soften. */
export function softerProblemOf({ problem, draft }: RunInput): Problem | undefined {
  const unitsLimited = draft?.outages.some(({ generators }) => generators.length > 0);
  return softerProblem(problem, unitsLimited);
}

/** Under a key of its own, so that two requests which race to start one run cannot swap its problem under it. */
export async function storeInput(runId: string, input: object): Promise<string> {
  const key = runObject(runId, `input-${randomUUID()}`);
  await bucket.put(key, encode(input));
  return key;
}

export async function loadInput({ runId, inputKey, softened }: RunRecord): Promise<RunInput> {
  if (inputKey === undefined) throw new Error(`The run ${runId} has no input yet`);
  const stored = decode(await bucket.get(inputKey)) as RunInput;
  const input = { ...stored, problem: { ...stored.problem, grid: upgradeCase(stored.problem.grid) } };
  for (let times = Number(softened ?? 0); times > 0; times--) input.problem = softerProblemOf(input) ?? input.problem;
  return input;
}
