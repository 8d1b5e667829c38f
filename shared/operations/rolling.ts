import { easeUnits } from '../grid/amend.ts';
import type { Case } from '../grid/case.ts';
import type { Schedule } from '../grid/schedule.ts';
import { casesOn, inEachScenario, withSharedSteps } from '../grid/stack.ts';
import { type GridState, withState } from '../grid/state.ts';
import { withCycleTargets } from '../resources/storage/cycle.ts';
import type { Problem } from '../study/problem.ts';
import { partitionForWindow } from '../study/regions.ts';
import { derate, type StepDerating } from './derating.ts';
import { withLookAhead } from './look-ahead.ts';
import { buildProblem, type ProblemOptions, withAttainableLimits } from './problem.ts';
import type { History } from './state.ts';

export interface Seam {
  /** The data of the horizon, which starts at `fromStep` of the whole case. */
  window: Case;
  fromStep: number;
  /** Absent for a run from the case's own initial state. */
  state?: GridState;
}

type RollingOptions = ProblemOptions & { deratings?: readonly StepDerating[] };

/** One run of a rolling horizon, for a plan and for a replay alike. */
export function rollingProblem(grid: Case, { window, fromStep, state }: Seam, options: RollingOptions): Problem {
  const wholes = casesOn(grid, window);
  const started = inEachScenario(state ? withState(window, state) : window, (one, s) =>
    withCycleTargets(one, wholes[s]),
  );
  const derated = derate(started, options.deratings ?? []);
  const outages = [...(options.outages ?? []), ...derated.outages];
  const partition = partitionForWindow(options.partition, window);
  const guarded = inEachScenario(derated.window, (one, s) => withLookAhead(one, wholes[s], fromStep + one.steps));
  const problem = buildProblem(withSharedSteps(guarded, window.sharedSteps ?? 0), {
    ...options,
    partition,
    outages,
  });
  // Units are where they are, whatever the case demands. A case that contradicts itself, though, stays infeasible.
  return state ? withAttainableLimits({ ...problem, grid: easeUnits(problem.grid, () => true) }) : problem;
}

/** Looks a schedule up by unit name. `scheduleStep` turns a step of the whole case into one of the schedule. */
export function plannedBy(
  units: Record<'thermal' | 'profiled' | 'storage', readonly { name: string }[]>,
  schedule: Pick<Schedule, 'on' | 'thermalMw' | 'profiledMw' | 'chargeMw' | 'dischargeMw' | 'spillMw'>,
  scheduleStep: (step: number) => number,
): Pick<History, 'thermalPlan' | 'profiledPlan' | 'storagePlan'> {
  const [thermal, profiled, storage] = [units.thermal, units.profiled, units.storage].map(
    (list) => new Map(list.map(({ name }, at) => [name, at])),
  );
  return {
    thermalPlan(name, step) {
      const [unit, at] = [thermal.get(name), scheduleStep(step)];
      if (unit === undefined || at >= schedule.on[unit].length) return undefined;
      return { on: schedule.on[unit][at] > 0.5, mw: schedule.thermalMw[unit][at] };
    },
    profiledPlan: (name, step) => schedule.profiledMw[profiled.get(name) ?? -1]?.[scheduleStep(step)],
    storagePlan(name, step) {
      const [unit, at] = [storage.get(name), scheduleStep(step)];
      if (unit === undefined || at >= schedule.chargeMw[unit].length) return undefined;
      return {
        chargeMw: schedule.chargeMw[unit][at],
        dischargeMw: schedule.dischargeMw[unit][at],
        spillMw: schedule.spillMw[unit][at],
      };
    },
  };
}
