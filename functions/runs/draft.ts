import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { planRun } from '../../shared/operations/plan.ts';
import type { Knowledge } from '../../shared/operations/plan-types.ts';
import { basisOf, knows } from '../../shared/operations/staleness.ts';
import { loadCase, loadForecasts, loadPartition } from '../catalog/grid-files.ts';
import type { GridRecord } from '../catalog/grids.ts';
import { currentPlan, headingOf } from '../catalog/plans.ts';
import { WHOLE_GRID } from '../whole-grid.ts';
import { factsOf } from './freshness.ts';
import type { PlanInput, RunInput } from './input.ts';

/** A re-plan's problem, from all that is known of the grid now. */
export async function draftPlan(record: GridRecord): Promise<RunInput & PlanInput> {
  const { options } = record;
  const [grid, knowledge] = await Promise.all([loadCase(WHOLE_GRID, record), knowledgeOf(record)]);
  const drafted = planRun({
    ...knowledge,
    grid,
    partition: await loadPartition(record, grid, options.regions),
    // Options that an earlier release stored lack the settings added since.
    settings: { ...DEFAULT_SETTINGS, ...options.settings },
    horizonHours: options.horizonHours,
    nowMs: Date.now(),
  });
  return { ...drafted, basis: basisOf(factsOf(record)) };
}

export async function knowledgeOf(record: GridRecord): Promise<Knowledge> {
  const { startMs, uploadedMs, outages, planRunId } = record;
  const [forecasts, previous, heading] = await Promise.all([
    loadForecasts(record),
    currentPlan(record),
    planRunId === undefined ? undefined : headingOf(planRunId, record),
  ]);
  return {
    startMs,
    uploadedMs,
    forecasts,
    outages,
    previous,
    wasKnown: heading && ((outage) => knows(heading.basis, outage)),
  };
}
