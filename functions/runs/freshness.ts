import { raise } from '#platform/event-bus.ts';
import { type Facts, staleBecause } from '../../shared/operations/staleness.ts';
import { type GridRecord, grids } from '../catalog/grids.ts';
import { headings, type PlanHeading } from '../catalog/plans.ts';
import { digestOf, runs } from '../catalog/runs.ts';

/** An event holds 256 KB. */
const REASONS_IN_EVENT = 20;

export function factsOf(record: GridRecord): Facts {
  const { files, startMs, outages, missingNames = {}, forecastChanges = [], doubts } = record;
  return { caseId: files.case, startMs, outages, missingNames, forecastChanges, doubts };
}

/** Why a run's plan should not be followed: it is stale, or another has taken its place. */
export function doubtsOfPlan(heading: PlanHeading, record: GridRecord | undefined, isProvisional = false): string[] {
  return record && (isProvisional || record.planRunId === heading.runId)
    ? staleBecause(heading, factsOf(record), Date.now())
    : ["Its age: it is no longer the grid's plan."];
}

/** The re-plan that may still become the grid's plan. One that has no record yet is about to start. */
export async function replanUnderWay({ replan, planRunId }: GridRecord): Promise<string | undefined> {
  if (!replan || replan.withdrawn || replan.runId === planRunId) return undefined;
  return ((await runs.get(replan.runId))?.status ?? 'running') === 'running' ? replan.runId : undefined;
}

/** Raises an event if the grid's plan is stale and no run is about to replace it, once for each set of reasons. */
export async function announceIfStale(record: GridRecord | undefined): Promise<void> {
  const heading = record?.planRunId === undefined ? undefined : await headings.get(record.planRunId);
  if (!record || !heading) return;
  const reasons = staleBecause(heading, factsOf(record), Date.now());
  const staleNotice = digestOf(heading.runId, reasons);
  if (reasons.length === 0 || record.staleNotice === staleNotice || (await replanUnderWay(record))) return;
  await raise('Stale plan', {
    grid: record.name,
    runId: heading.runId,
    staleBecause: reasons.slice(0, REASONS_IN_EVENT),
  });
  await grids.change(record.name, (stored) => stored && { ...stored, staleNotice });
}
