import { environment } from '#platform/environment.ts';
import { Records } from '#platform/records.ts';
import type { TieOutage } from '../../shared/api/answers.ts';
import { quote } from '../../shared/formats/messages.ts';
import type { Case } from '../../shared/grid/case.ts';
import type { PlanOptions } from '../../shared/operations/options.ts';
import { missingElements, type Outage } from '../../shared/operations/outage.ts';
import type { Renaming } from '../../shared/operations/renaming.ts';
import type { ForecastChange } from '../../shared/operations/staleness.ts';
import type { Allowance } from '../../shared/pool/allowance.ts';
import { ConflictError, NotFoundError } from './errors.ts';

/** A number of regions to cut the grid into, or the case's own areas. */
export type RegionChoice = number | 'areas';

/** Keys in the bucket. The first four hold the files just as they were uploaded. */
export interface GridFiles {
  case: string;
  profile?: string;
  units?: string;
  regions?: string;
  /** For a party: those that its case was checked against. */
  seams?: string;
  forecasts?: string;
}

/** What only a pool's grid has. */
interface PoolFields {
  /** At the coordinator of a study, which does not go by the clock: the hour that it has reached. */
  studyHourMs?: number;
  /** At the coordinator: what each party has asked for, and the one run that waits its turn. */
  allowances?: ({ seat: string } & Allowance)[];
  queued?: { runId: string; behind?: string; notBeforeMs: number };
  /** At the coordinator: the parties whose last call was in another version of the protocol. */
  refused?: { party: string; version: number }[];
  /** At a party: the runs whose end it has yet to learn, the last few that became its plan, and its doubts of that. */
  following?: string[];
  adoptedRunIds?: string[];
  /** There too: the plans that it has yet to settle, oldest first, and the last that it solved alone. */
  unsettled?: string[];
  aloneRunId?: string;
  doubts?: string[];
  /** At a party: why it last failed to reach the coordinator, and when, if that was for want of any answer. */
  unreachable?: { cause: string; hungAtMs?: number };
  /** At a party: as it last heard of them. */
  tieOutages?: TieOutage[];
}

export interface GridRecord extends PoolFields {
  name: string;
  /** Tells this grid from an earlier one of the same name. */
  gridId: string;
  files: GridFiles;
  size: {
    buses: number;
    lines: number;
    thermalUnits: number;
    contingencies: number;
    steps: number;
    stepMinutes: number;
  };
  regionCount?: number;
  uploadedMs: number;
  startMs: number;
  schedule: 'on' | 'off';
  options: PlanOptions & { regions?: RegionChoice };
  outages: Outage[];
  /** By outage: the names in it that the case lacks. */
  missingNames?: Record<string, string[]>;
  forecastChanges?: ForecastChange[];
  /** The last hour that a tick has asked a plan for. */
  tickedMs?: number;
  /** The newest re-plan. It alone may become the plan, and only unless it was withdrawn. */
  replan?: { runId: string; withdrawn?: true };
  /** The last few re-plans, so that a repeated request cannot make an older one the newest again. */
  recentRunIds?: string[];
  planRunId?: string;
  /** The names that have changed since that plan. */
  renamed?: Renaming;
  /** The provisional plan, which is newer than the finished one. */
  offer?: { runId: string; revision: number };
  /** Stands for the last event that called the plan stale. */
  staleNotice?: string;
  /** How far the runs of release 0.1.0 have been taken into the grid's history. */
  history?: 'whole' | { after: string };
}

export const grids = new Records<GridRecord>(environment('CATALOG_TABLE'), 'grid');

export function existingGrid(name: string, record: GridRecord | undefined): GridRecord {
  if (!record) throw new NotFoundError(`there is no grid ${quote(name)}`);
  return record;
}

export async function getGrid(name: string): Promise<GridRecord> {
  return existingGrid(name, await grids.get(name));
}

/** The grid as it now stands, provided that its case is still the one that a request was checked against. */
export function withSameCase(checked: GridRecord, stored: GridRecord | undefined): GridRecord {
  const record = existingGrid(checked.name, stored);
  if (record.files.case === checked.files.case) return record;
  throw new ConflictError(`the case of ${quote(record.name)} was replaced during this request; send it again`);
}

/** `grid` is the record's case. */
export function withOutages(record: GridRecord, outages: Outage[], grid: Case): GridRecord {
  const missing = outages.map((outage) => [outage.outageId, missingElements(outage, grid).map(({ name }) => name)]);
  return { ...record, outages, missingNames: Object.fromEntries(missing.filter(([, names]) => names.length > 0)) };
}
