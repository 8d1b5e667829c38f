import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { planRun } from '../../shared/operations/plan.ts';
import { basisOf, knows } from '../../shared/operations/staleness.ts';
import { loadCase, loadForecasts, loadPartition } from '../catalog/grid-files.ts';
import type { GridRecord } from '../catalog/grids.ts';
import { currentPlan, headingOf } from '../catalog/plans.ts';
import { factsOf } from './freshness.ts';
import type { PlanInput, RunInput } from './input.ts';

/** A re-plan's problem, from all that is known of the grid now. */
export async function draftPlan(record: GridRecord): Promise<RunInput & PlanInput> {
  const { startMs, uploadedMs, outages, planRunId, options } = record;
  const [grid, forecasts, previous, heading] = await Promise.all([
    loadCase(record),
    loadForecasts(record),
    currentPlan(record),
    planRunId === undefined ? undefined : headingOf(planRunId, record),
  ]);
  const drafted = planRun({
    grid,
    partition: await loadPartition(record, grid, options.regions),
    // Options that an earlier release stored lack the settings added since.
    settings: { ...DEFAULT_SETTINGS, ...options.settings },
    horizonHours: options.horizonHours,
    startMs,
    uploadedMs,
    nowMs: Date.now(),
    forecasts,
    outages,
    previous,
    wasKnown: heading && ((outage) => knows(heading.basis, outage)),
  });
  return { ...drafted, basis: basisOf(factsOf(record)) };
}
