import { InputError, NoScheduleError } from '../errors.ts';
import { LIMITS, refuseAbove } from '../formats/limits.ts';
import { quote, within } from '../formats/messages.ts';
import { amendCase } from '../grid/amend.ts';
import type { Case, Partition } from '../grid/case.ts';
import { skippedContingencies } from '../grid/loading.ts';
import { networksByStep } from '../grid/network.ts';
import type { Settings, Solution, StepOutage, Summary } from '../grid/solution.ts';
import { type GridState, initialStateOf } from '../grid/state.ts';
import { repeatWarning, windowOf } from '../grid/window.ts';
import type { Problem } from '../run/ports.ts';
import { LOOK_HOURS } from './look-ahead.ts';
import { readHorizon } from './options.ts';
import { outageOf, solveSoftening } from './problem.ts';
import { plannedBy, rollingProblem } from './rolling.ts';
import { advance } from './state.ts';
import { firstSteps, stitch } from './stitch.ts';
import { warmStartFrom } from './warm-start.ts';

export interface SimulateOptions {
  hours: number;
  horizonHours: number;
  /** Each is out from the start of its hour, counted from 0, and unknown until then. */
  outages: readonly { name: string; hour: number }[];
  partition: Partition;
  settings: Settings;
  /** Once aborted, no further run starts, and the hours so far are the result. */
  signal?: AbortSignal;
}

export type HourlyRun = { hour: number } & Pick<Summary, 'seconds' | 'gap' | 'cost' | 'status'>;

/** Replays hourly runs that each keep their first hour. Gives those hours as one solution, with the case it is for. */
export async function simulate(
  grid: Case,
  options: SimulateOptions,
  solve: (problem: Problem) => Promise<Solution>,
  onRun?: (run: HourlyRun) => void,
): Promise<{ grid: Case; solution: Solution }> {
  const { hours, signal } = options;
  const replay = new Replay(grid, options);
  for (let hour = 0; hour < hours && !(hour > 0 && signal?.aborted); hour++) {
    try {
      const { problem, solution } = await solveSoftening(replay.nextProblem(), solve);
      replay.keep(problem, solution);
      const { seconds, gap, cost, status } = solution.summary;
      onRun?.({ hour, seconds, gap, cost, status });
    } catch (error) {
      if (!(error instanceof NoScheduleError)) throw error;
      if (hour > 0 && signal?.aborted) break;
      throw new NoScheduleError(`The run at hour ${hour} has no schedule. ${error.message}`, error.status);
    }
  }
  return replay.result();
}

/** The hours kept so far, and where they leave the units. */
class Replay {
  private readonly hourSteps: number;
  private readonly horizonSteps: number;
  private readonly outages: StepOutage[];
  /** The data of every run, cut once, so that where a repeat asks the impossible all of them ease it alike. */
  private readonly timeline: Case;
  private readonly runs: Solution[] = [];
  private readonly softened = new Set<string>();
  private state?: GridState;

  constructor(
    private readonly grid: Case,
    private readonly options: SimulateOptions,
  ) {
    this.hourSteps = 60 / grid.stepMinutes;
    this.horizonSteps = within('the horizon', () => readHorizon(options.horizonHours)) * this.hourSteps;
    checkHours(grid, options.hours);
    this.outages = options.outages.map((outage) => stepOutage(grid, outage, options.hours));
    const steps = (options.hours + LOOK_HOURS) * this.hourSteps + this.horizonSteps;
    this.timeline = { ...windowOf(grid, 0, steps), warnings: grid.warnings };
  }

  private get keptSteps(): number {
    return this.runs.length * this.hourSteps;
  }

  nextProblem(): Problem {
    const { keptSteps: fromStep, state } = this;
    const window = windowOf(this.timeline, fromStep, this.horizonSteps);
    const known = this.outages.filter((outage) => outage.fromStep <= fromStep);
    const last = this.runs.at(-1);
    return rollingProblem(
      this.timeline,
      { window, fromStep, state },
      {
        partition: this.options.partition,
        settings: this.options.settings,
        outages: known.map((outage) => ({ ...outage, fromStep: 0, untilStep: window.steps })),
        warmStart: last && warmStartFrom(last, window, this.hourSteps),
      },
    );
  }

  keep({ grid, amendments }: Problem, solution: Solution): void {
    const fromStep = this.keptSteps;
    this.state = advance(this.timeline, initialStateOf(grid), {
      fromStep,
      untilStep: fromStep + this.hourSteps,
      ...plannedBy(grid, solution.schedule, (step) => step - fromStep),
      isOut: () => false,
      measurements: [],
    });
    for (const name of amendments?.softenedReserves ?? []) this.softened.add(name);
    // Only the newest run is needed whole, to start the next from.
    const last = this.runs.pop();
    if (last) this.runs.push(firstSteps(last, this.hourSteps));
    this.runs.push(solution);
  }

  result(): { grid: Case; solution: Solution } {
    const { grid, keptSteps, runs } = this;
    const { settings, hours } = this.options;
    const outages = this.outages
      .filter(({ fromStep }) => fromStep < keptSteps)
      .map((outage) => ({ ...outage, untilStep: keptSteps }));
    const openCycles = grid.storage.some(({ cyclic }) => cyclic);
    const amendments = { outages, softenedReserves: [...this.softened], ...(openCycles && { openCycles }) };
    const replayed = amendCase(windowOf(grid, 0, keptSteps), amendments, settings.contingencies);
    const solution = stitch(replayed, runs, { ...amendments, settings });
    const warnings = new Set(solution.summary.warnings);
    if (keptSteps - this.hourSteps + this.horizonSteps > grid.steps) warnings.add(repeatWarning(grid));
    for (const warning of skippedContingencies(replayed, networksByStep(replayed))) warnings.add(warning);
    if (runs.length < hours) warnings.add(`The replay was interrupted after ${runs.length} of ${hours} hours.`);
    const status = runs.length < hours ? 'time-limit' : solution.summary.status;
    return {
      grid: replayed,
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

function stepOutage(grid: Case, { name, hour }: SimulateOptions['outages'][number], hours: number): StepOutage {
  if (!Number.isInteger(hour) || hour < 0 || hour >= hours) {
    throw new InputError(`outage of ${quote(name)}: hour ${hour} is not among those simulated, 0 to ${hours - 1}`);
  }
  const hourSteps = 60 / grid.stepMinutes;
  return { ...outageOf(grid, name), fromStep: hour * hourSteps, untilStep: hours * hourSteps };
}
