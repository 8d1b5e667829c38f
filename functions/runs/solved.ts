import { bucket } from '#platform/ports.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { Solution } from '../../shared/grid/solution.ts';
import { readPartyOutput } from '../../shared/parties/party-result.ts';
import { readResult } from '../../shared/results/result-file.ts';
import { type RunRecord, runObject } from '../catalog/runs.ts';
import { loadInput } from './input.ts';

/** A run's result with the case that it solved. A party's has its ties. */
export async function loadSolved(run: RunRecord): Promise<{ grid: Case; solution: Solution }> {
  const [{ problem, caseText }, bytes] = await Promise.all([
    loadInput(run),
    bucket.get(runObject(run.runId, 'result.json')),
  ]);
  const result = { name: 'result', bytes };
  if (caseText !== undefined) return readPartyOutput({ name: 'case', bytes: Buffer.from(caseText) }, result);
  return { grid: problem.grid, solution: readResult(result, problem.grid) };
}
