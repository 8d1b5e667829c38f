import type { Case, Partition } from '../grid/case.ts';
import type { Steps } from '../grid/scenarios.ts';
import type { GridState } from '../grid/state.ts';
import type { ResultFile } from '../results/result-file.ts';
import type { AloneCourse, Statement } from '../settlement/statement.ts';
import type { Forecast } from './forecast.ts';
import type { PlanOptions } from './options.ts';
import type { Outage } from './outage.ts';

/** What a plan says besides its schedule. It is known before the run starts. */
export interface PlanDraft {
  formatVersion: 1;
  from: string;
  until: string;
  stepMinutes: number;
  /** The start of each step. */
  times: string[];
  /** The outages that it honours. */
  outages: Outage[];
  /** How the units stood just before `from`. */
  initialState: GridState;
  /** The forecasts whose measurements `initialState` has taken up. */
  forecastIds: string[];
}

/** A result file with its place in time. */
export interface Plan extends PlanDraft, Omit<ResultFile, 'Settlement'> {
  runId: string;
  /** Only in a party's, once it is settled. */
  Settlement?: Statement;
  Alone?: AloneCourse;
  /** With scenarios: each one's own result. The plan's tables are then the expected values. */
  Scenarios?: Record<string, ResultFile>;
  /** Only in a party's: a digest of all that its run was given. */
  problemId?: string;
}

export interface PlanInputs extends PlanOptions {
  grid: Case;
  partition: Partition;
  /** The time of the case's first step. */
  startMs: number;
  /** When the case, with its initial state, was stored. */
  uploadedMs?: number;
  nowMs: number;
  /** Oldest first. */
  forecasts: readonly Forecast[];
  outages: readonly Outage[];
  /** The last good plan. It may be for an earlier version of the case. */
  previous?: Plan;
  /** Whether `previous` was made knowing of an outage as it now stands. By default, if it lists it. */
  wasKnown?(outage: Outage): boolean;
  /** In a pool: the run's scenarios. */
  agreed?: Pick<Steps, 'scenarios'>;
}

/** What is known of a grid besides its case. */
export type Knowledge = Omit<PlanInputs, 'grid' | 'partition' | 'settings' | 'horizonHours' | 'nowMs'>;
