import { environment } from '#platform/environment.ts';
import type { Settings } from '../../shared/grid/solution.ts';
import type { Limits } from '../../shared/protocol/ports.ts';
import { STEP_TIMEOUT_SECONDS } from './timing.ts';

const REGION_SOLVE_MS = 20_000;
/** The solver's own limit can overrun, and the function must still write what it found. */
const CENTRAL_SOLVE_MS = 0.8 * STEP_TIMEOUT_SECONDS * 1000;

export function limitsFor({ mode, slowHalfSeconds }: Settings, regions: number): Limits {
  const central = mode === 'central' || regions === 1;
  // One long solve, or a delay that the user asked for, is not a broken chain.
  const allowanceMs = central ? CENTRAL_SOLVE_MS : slowHalfSeconds * 1000;
  return {
    solveMs: central ? CENTRAL_SOLVE_MS : REGION_SOLVE_MS,
    reviveAfterMs: Number(environment('REVIVE_AFTER_MS')) + allowanceMs,
    silentAfterMs: Number(environment('SILENT_AFTER_MS')) + 2 * allowanceMs,
  };
}
