import { mapResources } from '../resources/list.ts';
import type { Cut } from '../resources/resource.ts';
import { easeUnits } from './amend.ts';
import type { Case, Series } from './case.ts';

/** The step of the data that stands for `step`: past the end, the last day repeats (all of it, if shorter). */
export function dataStep({ steps, stepMinutes }: Pick<Case, 'steps' | 'stepMinutes'>, step: number): number {
  const period = Math.min(steps, (24 * 60) / stepMinutes);
  return step < steps ? step : steps - period + ((step - steps) % period);
}

export function repeatWarning({ steps, stepMinutes }: Case): string {
  const repeated = steps * stepMinutes < 24 * 60 ? 'all of it' : 'its last day';
  return `The horizon runs past the end of the data, so ${repeated} repeats.`;
}

/** The data of `steps` steps from `fromStep` on. Initial states are left as they are. */
export function windowOf(grid: Case, fromStep: number, steps: number): Case {
  const sources = Array.from({ length: steps }, (_, step) => dataStep(grid, fromStep + step));
  const cuts = new Map<Series<unknown>, Series<unknown>>();
  // Series that were shared stay shared, which keeps a large grid's line limits small.
  const cut = <T>(series: Series<T>): Series<T> => {
    const result = cuts.get(series) ?? sources.map((step) => series[step]);
    cuts.set(series, result);
    return result as Series<T>;
  };
  const window = { ...mapSeries(grid, cut, fromStep), steps };
  if (fromStep + steps <= grid.steps) return window;
  window.warnings = [...new Set([...grid.warnings, repeatWarning(grid)])];
  // The join may ask the impossible of a unit. That can be told only where the window starts from the initial state.
  return fromStep === 0 ? easeUnits(window, () => true, grid.steps) : window;
}

function mapSeries(grid: Case, cut: Cut, fromStep: number): Case {
  return {
    ...grid,
    ...mapResources(grid, (resource, element) => resource.window(element, cut, fromStep)),
    ...(grid.costHours && { costHours: cut(grid.costHours) }),
    balancePenalty: cut(grid.balancePenalty),
    buses: grid.buses.map((bus) => ({ ...bus, loadMw: cut(bus.loadMw) })),
    lines: grid.lines.map((line) => ({
      ...line,
      normalLimitMw: cut(line.normalLimitMw),
      emergencyLimitMw: cut(line.emergencyLimitMw),
      overflowPenalty: cut(line.overflowPenalty),
      ...(line.tripped && { tripped: cut(line.tripped) }),
    })),
    interfaces: grid.interfaces.map((limits) => ({
      ...limits,
      lowerMw: cut(limits.lowerMw),
      upperMw: cut(limits.upperMw),
      overflowPenalty: cut(limits.overflowPenalty),
    })),
    reserves: grid.reserves.map((reserve) => ({
      ...reserve,
      amountMw: cut(reserve.amountMw),
      shortfallPenalty: cut(reserve.shortfallPenalty),
    })),
  };
}
