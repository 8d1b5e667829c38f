import { InputError } from '../errors.ts';
import { outageCandidates } from '../grid/amend.ts';
import type { Case, Partition } from '../grid/case.ts';
import type { StepOutage, WarmStart } from '../grid/solution.ts';
import { type GridState, initialStateOf } from '../grid/state.ts';
import { type ResultFile, readResult } from '../results/result-file.ts';
import type { Problem } from '../run/ports.ts';
import type { Forecast } from './forecast.ts';
import { forecastWindow } from './forecast-data.ts';
import type { PlanOptions } from './options.ts';
import { type Outage, outageSteps, overlaps } from './outage.ts';
import { stateForPlan } from './plan-state.ts';
import { rollingProblem } from './rolling.ts';
import { currentHour, formatTime, MINUTE_MS } from './time.ts';
import { warmStartFrom } from './warm-start.ts';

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
export interface Plan extends PlanDraft, ResultFile {
  runId: string;
}

export interface PlanInputs extends PlanOptions {
  grid: Case;
  partition: Partition;
  /** The time of the case's first step. */
  startMs: number;
  nowMs: number;
  /** Oldest first. */
  forecasts: readonly Forecast[];
  outages: readonly Outage[];
  /** The last good plan. It may be for an earlier version of the case. */
  previous?: Plan;
}

/** The problem of an hourly or outage run: from the current hour, and from where the units then stand. */
export function planRun(inputs: PlanInputs): { problem: Problem; draft: PlanDraft } {
  const { grid, partition, settings, startMs, previous } = inputs;
  if (previous && previous.formatVersion !== 1) {
    throw new InputError(
      `The stored plan has format version ${previous.formatVersion}, which this release cannot read.`,
    );
  }
  const stepMs = grid.stepMinutes * MINUTE_MS;
  const fromMs = currentHour(startMs, inputs.nowMs);
  const fromStep = (fromMs - startMs) / stepMs;
  const window = forecastWindow(grid, inputs, fromStep, (inputs.horizonHours * 60) / grid.stepMinutes);
  const untilMs = fromMs + window.steps * stepMs;
  const outages = inputs.outages.filter((outage) => overlaps(outage, fromMs, untilMs));
  const { known, warnings: unknown } = sortOut(
    grid,
    outages.flatMap((outage) => outageSteps(outage, window, fromMs)),
  );
  const { state, forecastIds, foundOff, warnings } = stateForPlan(inputs, fromStep);
  const problem = rollingProblem(
    grid,
    { window: { ...window, warnings: [...window.warnings, ...warnings, ...unknown] }, fromStep, state },
    {
      partition,
      settings,
      outages: known,
      warmStart: previous && warmStartFromPlan(previous, grid, window, fromMs),
      afterOutage: foundOff || (previous && lostUnits(previous)),
    },
  );
  const draft: PlanDraft = {
    formatVersion: 1,
    from: formatTime(fromMs),
    until: formatTime(untilMs),
    stepMinutes: grid.stepMinutes,
    times: Array.from({ length: window.steps }, (_, step) => formatTime(fromMs + step * stepMs)),
    outages,
    initialState: initialStateOf(problem.grid),
    forecastIds,
  };
  return { problem, draft };
}

export function toPlan(draft: PlanDraft, runId: string, result: ResultFile): Plan {
  return { runId, ...draft, ...result };
}

const lostUnits = ({ Summary }: Plan): boolean =>
  Summary.softenedReserves.length > 0 || Summary.outages.some(({ kind }) => kind === 'generator');

/** An outage can outlive its element, when a new version of the case is uploaded. That must not stop the planning. */
function sortOut(grid: Case, outages: readonly StepOutage[]): { known: StepOutage[]; warnings: string[] } {
  const isKnown = ({ kind, name }: StepOutage) => outageCandidates(grid, kind).some((one) => one.name === name);
  const warnings = outages
    .filter((outage) => !isKnown(outage))
    .map(({ kind, name }) => `An outage names ${kind} ${JSON.stringify(name)}, which the case no longer has.`);
  return { known: outages.filter(isKnown), warnings };
}

/** Undefined if the plan has run out, or no longer fits the case. */
function warmStartFromPlan(previous: Plan, grid: Case, window: Case, fromMs: number): WarmStart | undefined {
  const { runId, from, stepMinutes, times } = previous;
  const shiftSteps = Math.floor((fromMs - Date.parse(from)) / (stepMinutes * MINUTE_MS));
  if (stepMinutes !== grid.stepMinutes || shiftSteps < 0 || shiftSteps >= times.length) return undefined;
  try {
    const bytes = new TextEncoder().encode(JSON.stringify({ ...previous, Trace: undefined }));
    return warmStartFrom(readResult({ name: `the plan of run ${runId}`, bytes }, grid), window, shiftSteps);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
