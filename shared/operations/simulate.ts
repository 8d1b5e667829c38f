import { InputError, NoScheduleError } from '../errors.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { quote, within } from '../formats/messages.ts';
import { amendCase } from '../grid/amend.ts';
import type { Case, Partition } from '../grid/case.ts';
import { skippedContingencies } from '../grid/loading.ts';
import { networksByStep } from '../grid/network.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Settings, Solution, StepOutage, Summary } from '../grid/solution.ts';
import { casesOn, meanCase, scenarioCase } from '../grid/stack.ts';
import { type GridState, initialStateOf } from '../grid/state.ts';
import { repeatWarning, windowOf } from '../grid/window.ts';
import type { Rule } from '../settlement/statement.ts';
import { Regions } from '../settlement/whole.ts';
import type { Problem } from '../study/problem.ts';
import { checkSchedule } from '../verify/check.ts';
import type { Forecast } from './forecast.ts';
import { forecastWindow } from './forecast-data.ts';
import { timingWarnings } from './forecast-view.ts';
import { LOOK_HOURS } from './look-ahead.ts';
import { readHorizon } from './options.ts';
import { outageOf, solveSoftening } from './problem.ts';
import { withQuantities } from './quantities.ts';
import { plannedBy, rollingProblem } from './rolling.ts';
import { runWarnings } from './run-warnings.ts';
import { checkArrival, requireCertainHour, rollingWindow, scenariosAhead } from './scenario-window.ts';
import { advance } from './state.ts';
import { firstSteps, keptSchedule, replayAmendments, stitch } from './stitch.ts';
import { HOUR_MS } from './time.ts';
import { warmStartFrom } from './warm-start.ts';

export interface SimulateOptions {
  hours: number;
  horizonHours: number;
  /** Each is out from the start of its hour, counted from 0, and unknown until then. */
  outages: readonly { name: string; hour: number }[];
  /** Each is unknown until its hour. `startMs` is the time of the case's first step. */
  forecasts?: { startMs: number; arrivals: readonly { forecast: Forecast; hour: number }[] };
  partition: Partition;
  settings: Settings;
  /** Also settles the kept hours among the regions, each of which then has a plan of its own alone. */
  rule?: Rule;
  /** Once aborted, no further run starts, and the hours so far are the result. */
  signal?: AbortSignal;
}

export interface Replayed {
  /** The case that the solution is for, outages included. */
  grid: Case;
  /** The same without its outages, which `verify` takes from the result. */
  data: Case;
  solution: Solution;
}

export type HourlyRun = { hour: number } & Pick<Summary, 'seconds' | 'gap' | 'cost' | 'lowerBound' | 'status'>;

/** Replays hourly runs that each keep their first hour. Gives those hours as one solution, with the case it is for. */
export async function simulate(
  grid: Case,
  options: SimulateOptions,
  solve: (problem: Problem) => Promise<Solution>,
  onRun?: (run: HourlyRun) => void,
): Promise<Replayed> {
  const { hours, signal, rule } = options;
  const replay = new Replay(grid, options);
  const regions = rule && new Regions(windowOf(grid, 0, (hours * 60) / grid.stepMinutes), options.partition, rule);
  for (let hour = 0; hour < hours && !(hour > 0 && signal?.aborted); hour++) {
    try {
      const { problem, solution } = await solveSoftening(replay.nextProblem(), solve);
      replay.keep(problem, solution);
      await regions?.follow(problem.grid, problem.settings, solve, 1);
      const { seconds, gap, cost, lowerBound, status } = solution.summary;
      onRun?.({ hour, seconds, gap, cost, lowerBound, status });
    } catch (error) {
      if (!(error instanceof NoScheduleError)) throw error;
      if (hour > 0 && signal?.aborted) break;
      throw new NoScheduleError(`The run at hour ${hour} has no schedule. ${error.message}`, error.status);
    }
  }
  const replayed = replay.result();
  return regions ? { ...replayed, solution: regions.settled(replayed.grid, replayed.solution) } : replayed;
}

/** The hours kept so far, and where they leave the units. */
class Replay {
  private readonly hourSteps: number;
  private readonly horizonSteps: number;
  private readonly outages: StepOutage[];
  /** The data of every run, cut once, so that where a repeat asks the impossible all of them ease it alike. */
  private readonly timeline: Case;
  private readonly mean: Case;
  private readonly runs: Solution[] = [];
  private state?: GridState;

  constructor(
    private readonly grid: Case,
    private readonly options: SimulateOptions,
  ) {
    this.hourSteps = 60 / grid.stepMinutes;
    this.horizonSteps = within('the horizon', () => readHorizon(options.horizonHours)) * this.hourSteps;
    checkHours(grid, options.hours);
    this.outages = options.outages.map((outage) => stepOutage(grid, outage, options.hours));
    checkArrivals(grid, options);
    requireCertainHour(grid);
    const steps = (options.hours + LOOK_HOURS) * this.hourSteps + this.horizonSteps;
    this.timeline = { ...windowOf(grid, 0, steps), warnings: grid.warnings };
    this.mean = meanCase(this.timeline);
  }

  private get keptSteps(): number {
    return this.runs.length * this.hourSteps;
  }

  /** So many steps from `hour` on, with what is forecast by then. */
  private windowAt(hour: number, steps: number): Case {
    const { startMs = 0, arrivals = [] } = this.options.forecasts ?? {};
    const forecasts = arrivals
      .filter((arrival) => arrival.hour <= hour)
      .sort((a, b) => a.hour - b.hour)
      .map(({ forecast }) => forecast);
    const fromStep = hour * this.hourSteps;
    const listed = scenariosAhead(this.grid, { forecasts, startMs }, fromStep, steps);
    const timelines = casesOn(this.timeline, listed);
    return rollingWindow(this.grid, { forecasts, startMs }, fromStep, steps, (one, known, s) => {
      const window = windowOf(timelines[s], fromStep, steps);
      if (forecasts.length === 0) return window;
      const forecast = forecastWindow(one, known, fromStep, steps);
      return withQuantities(window, (pick) => pick(forecast));
    });
  }

  /** The data of the kept hours, each as its own run knew it. */
  private keptWindow(): Case {
    const whole = windowOf(meanCase(this.grid), 0, this.keptSteps);
    if (!this.options.forecasts?.arrivals.length) return whole;
    const hours = this.runs.map((_, hour) =>
      windowOf(scenarioCase(this.windowAt(hour, this.horizonSteps), 0), 0, this.hourSteps),
    );
    return withQuantities(whole, (pick) => hours.flatMap(pick));
  }

  nextProblem(): Problem {
    const { keptSteps: fromStep, state } = this;
    const window = this.windowAt(this.runs.length, this.horizonSteps);
    const known = this.outages.filter((outage) => outage.fromStep <= fromStep);
    const last = this.runs.at(-1);
    return rollingProblem(
      this.timeline,
      { window, fromStep, state },
      {
        partition: this.options.partition,
        settings: this.options.settings,
        outages: known.map((outage) => ({ ...outage, fromStep: 0, untilStep: this.horizonSteps })),
        warmStart: last && warmStartFrom(last, window, this.hourSteps),
      },
    );
  }

  keep({ grid }: Problem, solution: Solution): void {
    const fromStep = this.keptSteps;
    const inflowsMw = new Map(grid.storage.map(({ name, inflowMw }) => [name, inflowMw]));
    this.state = advance(this.mean, initialStateOf(grid), {
      fromStep,
      untilStep: fromStep + this.hourSteps,
      ...plannedBy(grid, solution.schedule, (step) => step - fromStep),
      inflowMw: ({ name }, step) => inflowsMw.get(name)?.[step - fromStep] ?? 0,
      isOut: () => false,
      measurements: [],
    });
    // Only the newest run is needed whole, to start the next from.
    const last = this.runs.pop();
    if (last) this.runs.push(firstSteps(last, this.hourSteps));
    this.runs.push(solution);
  }

  /** An outage can leave a store with units that cannot start in time to fill it. Its runs then asked less of it. */
  private storesLeftShort(replayed: Case): string[] {
    if (replayed.storage.length === 0) return [];
    const { violations } = checkSchedule(replayed, keptSchedule(this.runs, this.hourSteps));
    const short = new Set(violations.map(({ element }) => element));
    return replayed.storage.map(({ name }) => name).filter((name) => short.has(name));
  }

  result(): Replayed {
    const { grid, keptSteps, runs } = this;
    const { settings, hours } = this.options;
    const outages = this.outages
      .filter(({ fromStep }) => fromStep < keptSteps)
      .map((outage) => ({ ...outage, untilStep: keptSteps }));
    const data = this.keptWindow();
    const known = { outages, ...replayAmendments(grid, runs) };
    const easedStores = outages.length > 0 ? this.storesLeftShort(amendCase(data, known, 'off')) : [];
    const amendments = { ...known, ...(easedStores.length > 0 && { easedStores }) };
    const replayed = amendCase(data, amendments, settings.contingencies);
    const solution = stitch(replayed, runs, { ...amendments, settings });
    const warnings = new Set(solution.summary.warnings);
    if (keptSteps - this.hourSteps + this.horizonSteps > horizonOf(grid)) warnings.add(repeatWarning(grid));
    for (const warning of skippedContingencies(replayed, networksByStep(replayed))) warnings.add(warning);
    const { startMs = 0, arrivals = [] } = this.options.forecasts ?? {};
    for (const { forecast, hour } of arrivals) {
      for (const warning of timingWarnings(forecast, startMs, startMs + hour * HOUR_MS)) warnings.add(warning);
    }
    const ofKept = solution.summary.warnings.filter((warning) => !replayed.warnings.includes(warning));
    const summaries = runs.map(({ summary }) => summary);
    for (const warning of runWarnings(summaries, [...warnings], ofKept)) warnings.add(warning);
    if (runs.length < hours) warnings.add(`The replay was interrupted after ${runs.length} of ${hours} hours.`);
    const status = runs.length < hours ? 'time-limit' : solution.summary.status;
    return {
      grid: replayed,
      data,
      solution: { ...solution, summary: { ...solution.summary, status, warnings: [...warnings] } },
    };
  }
}

function checkHours(grid: Case, hours: number): void {
  if (!Number.isInteger(hours) || hours < 1) {
    throw new InputError(`the hours to simulate must be a whole number of 1 or more, not ${hours}`);
  }
  const steps = (hours * 60) / grid.stepMinutes;
  refuseAbove(LIMITS.steps, steps, 'steps to simulate');
  const elements = grid.buses.length + grid.lines.length + grid.thermal.length + grid.profiled.length;
  refuseAbove(LIMITS.cells, steps * elements, 'elements times steps to simulate');
}

/** The kept hours are one schedule, in which a unit cannot jump to a measured state. */
function checkArrivals(grid: Case, { forecasts, hours }: SimulateOptions): void {
  const { startMs = 0, arrivals = [] } = forecasts ?? {};
  for (const { forecast, hour } of arrivals) {
    within(forecast.forecastId, () => {
      if (hour >= hours) throw new InputError(`hour ${hour} is not among those simulated, 0 to ${hours - 1}`);
      checkArrival(forecast, grid, { startMs, nowMs: startMs + hour * HOUR_MS });
      if (forecast.measured.length === 0) return;
      throw new InputError('a replay takes no measured states; put them in the case, or give a trip as an outage');
    });
  }
}

function stepOutage(grid: Case, { name, hour }: SimulateOptions['outages'][number], hours: number): StepOutage {
  if (!Number.isInteger(hour) || hour < 0 || hour >= hours) {
    throw new InputError(`outage of ${quote(name)}: hour ${hour} is not among those simulated, 0 to ${hours - 1}`);
  }
  const hourSteps = 60 / grid.stepMinutes;
  return { ...outageOf(grid, name), fromStep: hour * hourSteps, untilStep: hours * hourSteps };
}
