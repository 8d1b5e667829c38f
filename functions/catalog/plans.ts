import { environment } from '#platform/environment.ts';
import { bucket } from '#platform/ports.ts';
import { Records } from '#platform/records.ts';
import type { PlanEntry } from '../../shared/api/answers.ts';
import type { PlanChanges } from '../../shared/operations/changes.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { renamedPlan } from '../../shared/operations/renaming.ts';
import { type Basis, basisOf, type PlanSpan } from '../../shared/operations/staleness.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { briefOf } from '../../shared/settlement/bookings.ts';
import { loadForecasts } from './grid-files.ts';
import type { GridRecord } from './grids.ts';
import { getRun, runObject } from './runs.ts';

const LISTED_CHANGES = 50;

/** A plan as the bucket holds it. One from release 0.1.0 has neither `made` nor `changes`. */
export type StoredPlan = Plan & { made?: string; changes?: PlanChanges | null };

/** What lists a plan and judges its freshness, without the megabytes of its schedule. */
export interface PlanHeading extends PlanSpan {
  runId: string;
  cost: number;
  gap: number | null;
  shedMwh: number;
  /** At a pool's coordinator: the parties that have no part in it. */
  held?: string[];
  changes: PlanChanges | null;
  /** In a pool, once it is settled. */
  settlement?: PlanEntry['settlement'];
}

/** By run. While a run is under way, that of its provisional plan. */
export const headings = new Records<PlanHeading>(environment('CATALOG_TABLE'), 'plan');

export function headingFor(plan: StoredPlan, made: string, basis: Basis): PlanHeading {
  const { runId, from, until, stepMinutes, changes = null, Summary, Settlement } = plan;
  const shedMw = Object.values(plan['Load curtail (MW)']).reduce((sum, row) => row.reduce((a, b) => a + b, sum), 0);
  const shedMwh = Math.round((1000 * shedMw * stepMinutes) / 60) / 1000;
  const listed = changes && {
    ...changes,
    starts: changes.starts.slice(0, LISTED_CHANGES),
    stops: changes.stops.slice(0, LISTED_CHANGES),
    outputs: changes.outputs.slice(0, LISTED_CHANGES),
  };
  const figures = { cost: Summary.cost, gap: Summary.gap, shedMwh, settlement: Settlement && briefOf(Settlement) };
  return { runId, made, from, until, basis, ...figures, changes: listed };
}

export async function loadPlan<Stored = StoredPlan>(
  runId: string,
  name: 'plan.json' | 'provisional.json' = 'plan.json',
): Promise<Stored> {
  return JSON.parse(new TextDecoder().decode(await bucket.get(runObject(runId, name))));
}

/** The grid's finished plan, with its units under the names that they have now. */
export async function currentPlan({ planRunId, renamed = [] }: GridRecord): Promise<Plan | undefined> {
  return planRunId === undefined ? undefined : renamedPlan(await loadPlan(planRunId), renamed);
}

/** The heading of a run that made a plan. Release 0.1.0 stored none, so there it is worked out once. */
export async function headingOf(runId: string, record: GridRecord | undefined): Promise<PlanHeading> {
  const stored = await headings.get(runId);
  if (stored) return stored;
  const [plan, { startedMs, endedMs = startedMs }] = await Promise.all([loadPlan(runId), getRun(runId)]);
  const forecasts = record?.planRunId === runId ? await loadForecasts(record) : [];
  const endedBefore = record?.outages.filter(({ reported, until }) => !reported && until && until <= plan.from) ?? [];
  const basis = {
    ...basisOf({ caseId: '', outages: [...endedBefore, ...plan.outages], forecastChanges: [] }),
    caseId: record && record.uploadedMs <= startedMs ? record.files.case : 'replaced',
    forecastSequence: forecasts.some(({ received }) => Date.parse(received) > startedMs) ? -1 : 0,
  };
  const heading = headingFor(plan, formatTime(endedMs), basis);
  await headings.put(runId, heading);
  return heading;
}
