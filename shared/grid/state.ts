import type { Case } from './case.ts';
import { inEachScenario } from './stack.ts';

/** How the units stand between two steps. By name and in hours, so that it outlives a change of the case. */
export interface GridState {
  /** `statusHours` is the time on, or minus the time off. With `anyPower`, the output is not known. */
  generators: { name: string; statusHours: number; powerMw: number; anyPower?: boolean }[];
  storage: { name: string; levelMwh: number }[];
  /** Only where the case has any: how much of the present period is gone, and what was used in it. */
  energyLimits?: { name: string; elapsedHours: number; used: number }[];
}

export function initialStateOf({ thermal, storage, energyLimits, stepMinutes }: Case): GridState {
  return {
    generators: thermal.map(({ name, initialSteps, initialMw, anyInitialMw }) => ({
      name,
      statusHours: (initialSteps * stepMinutes) / 60,
      powerMw: initialMw,
      ...(anyInitialMw && { anyPower: true }),
    })),
    storage: storage.map(({ name, initialLevelMwh }) => ({ name, levelMwh: initialLevelMwh })),
    ...(energyLimits.length > 0 && {
      energyLimits: energyLimits.map(({ name, elapsedSteps, used }) => ({
        name,
        elapsedHours: (elapsedSteps * stepMinutes) / 60,
        used,
      })),
    }),
  };
}

/** Starts `grid` from `state`. A unit that the state does not know keeps the case's own. No level is then free. */
export function withState(grid: Case, state: GridState): Case {
  if (grid.scenarios) return inEachScenario(grid, (one) => withState(one, state));
  const generators = new Map(state.generators.map((unit) => [unit.name, unit]));
  const levels = new Map(state.storage.map(({ name, levelMwh }) => [name, levelMwh]));
  return {
    ...grid,
    thermal: grid.thermal.map((unit) => {
      const known = generators.get(unit.name);
      if (!known) return unit;
      const { anyInitialMw, ...rest } = unit;
      const initialSteps = toSteps(known.statusHours, grid.stepMinutes);
      const isFree = anyInitialMw && known.anyPower && initialSteps > 0;
      return { ...rest, initialSteps, initialMw: known.powerMw, ...(isFree && { anyInitialMw }) };
    }),
    storage: grid.storage.map((unit) => ({
      ...unit,
      cyclic: false,
      initialLevelMwh: levels.get(unit.name) ?? unit.initialLevelMwh,
    })),
    energyLimits: grid.energyLimits.map((limit) => {
      const known = state.energyLimits?.find(({ name }) => name === limit.name);
      const elapsedSteps = Math.round(((known?.elapsedHours ?? Infinity) * 60) / grid.stepMinutes);
      return known && elapsedSteps < limit.periodSteps ? { ...limit, elapsedSteps, used: known.used } : limit;
    }),
  };
}

/** Whole steps, rounded towards 0 so that no minimum time is cut short, but never 0 itself. */
export function toSteps(statusHours: number, stepMinutes: number): number {
  return Math.sign(statusHours) * Math.max(1, Math.floor((Math.abs(statusHours) * 60) / stepMinutes + 1e-6));
}
