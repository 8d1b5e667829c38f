import { InputError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Solution, StepOutage } from '../grid/solution.ts';
import { meanCase } from '../grid/stack.ts';
import { initialStateOf, withState } from '../grid/state.ts';
import { windowOf } from '../grid/window.ts';
import { type ResultFile, readResult } from '../results/result-file.ts';
import { withExpectedTables } from '../results/scenarios.ts';
import type { Problem } from '../study/problem.ts';
import type { StepDerating } from './derating.ts';
import { missingElements, type Outage, outageSteps, overlaps } from './outage.ts';
import { stateForPlan } from './plan-state.ts';
import type { Plan, PlanDraft, PlanInputs } from './plan-types.ts';
import { rollingProblem } from './rolling.ts';
import { rollingWindow } from './scenario-window.ts';
import { currentHour, formatTime, MINUTE_MS } from './time.ts';
import { warmStartFrom } from './warm-start.ts';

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
  const window = rollingWindow(grid, inputs, fromStep, (inputs.horizonHours * 60) / grid.stepMinutes);
  const untilMs = fromMs + horizonOf(window) * stepMs;
  const outages = inputs.outages.filter((outage) => overlaps(outage, fromMs, untilMs));
  const { lost, derated, warnings: unknown } = sortOutages(outages, window, fromMs);
  const { state, forecastIds, foundOff, warnings } = stateForPlan({ ...inputs, grid: meanCase(grid) }, fromStep);
  const earlier = previous && readEarlierPlan(previous, grid, fromMs);
  const problem = rollingProblem(
    grid,
    { window: { ...window, warnings: [...window.warnings, ...warnings, ...unknown] }, fromStep, state },
    {
      partition,
      settings,
      outages: lost,
      deratings: derated,
      warmStart: earlier && warmStartFrom(earlier.solution, window, earlier.shiftSteps),
      afterOutage: foundOff || derated.some(({ kind }) => kind === 'generator') || (previous && lostUnits(previous)),
    },
  );
  const draft: PlanDraft = {
    ...spanOf(window, fromMs),
    outages,
    initialState: initialStateOf(state ? withState(window, state) : window),
    forecastIds,
  };
  return { problem, draft };
}

/** A window's place in time. */
export function spanOf(window: Case, fromMs: number) {
  const [steps, { stepMinutes }] = [horizonOf(window), window];
  const timeOf = (step: number) => formatTime(fromMs + step * stepMinutes * MINUTE_MS);
  const times = Array.from({ length: steps }, (_, step) => timeOf(step));
  return { formatVersion: 1 as const, from: timeOf(0), until: timeOf(steps), stepMinutes, times };
}

export function toPlan(draft: PlanDraft, runId: string, file: ResultFile): Plan {
  const { Settlement, ...result } = withExpectedTables(file);
  return { runId, ...draft, ...result };
}

const lostUnits = ({ Summary }: Plan): boolean =>
  Summary.softenedReserves.length > 0 || Summary.outages.some(({ kind }) => kind === 'generator');

/** An outage of an element that the case no longer has must not stop the planning. */
export function sortOutages(outages: readonly Outage[], window: Case, fromMs: number) {
  const [lost, derated, warnings]: [StepOutage[], StepDerating[], string[]] = [[], [], []];
  for (const outage of outages) {
    const missing = missingElements(outage, window);
    for (const spell of outageSteps(outage, window, fromMs)) {
      if (missing.some(({ kind, name }) => kind === spell.kind && name === spell.name)) {
        warnings.push(`An outage names ${spell.kind} ${JSON.stringify(spell.name)}, which the case no longer has.`);
      } else if (outage.limitMw === undefined) lost.push(spell);
      else derated.push({ ...spell, limitMw: outage.limitMw });
    }
  }
  return { lost, derated, warnings };
}

/** A plan's schedule for the elements of `grid`, and its step in which a later plan starts. */
export interface EarlierPlan {
  solution: Solution;
  shiftSteps: number;
}

/** Undefined if the plan has run out, or no longer fits the case. */
export function readEarlierPlan(previous: Plan, grid: Case, fromMs: number): EarlierPlan | undefined {
  const { runId, from, stepMinutes, times } = previous;
  const shiftSteps = Math.floor((fromMs - Date.parse(from)) / (stepMinutes * MINUTE_MS));
  if (stepMinutes !== grid.stepMinutes || shiftSteps < 0 || shiftSteps >= times.length) return undefined;
  try {
    const bytes = new TextEncoder().encode(JSON.stringify({ ...previous, Trace: undefined, Settlement: undefined }));
    // Only its elements matter, and a long case in many scenarios would be large.
    const elements = previous.Scenarios ? windowOf(grid, 0, times.length) : grid;
    return { solution: readResult({ name: `the plan of run ${runId}`, bytes }, elements), shiftSteps };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
