import { easeUnits } from './amend.ts';
import type { Case, Series } from './case.ts';
import type { Steps } from './scenarios.ts';
import { horizonOf } from './scenarios.ts';
import { mapSeries } from './series-map.ts';
import { inEachScenario } from './stack.ts';

/** The step of the data that stands for `step`: past the end, the last day repeats (all of it, if shorter). */
export function dataStep(grid: Steps & Pick<Case, 'stepMinutes'>, step: number): number {
  const [steps, { stepMinutes }] = [horizonOf(grid), grid];
  const period = Math.min(steps, (24 * 60) / stepMinutes);
  return step < steps ? step : steps - period + ((step - steps) % period);
}

export function repeatWarning(grid: Case): string {
  const repeated = horizonOf(grid) * grid.stepMinutes < 24 * 60 ? 'all of it' : 'its last day';
  return `The horizon runs past the end of the data, so ${repeated} repeats.`;
}

/** The data of `steps` steps from `fromStep` on. Initial states are left as they are. */
export function windowOf(grid: Case, fromStep: number, steps: number): Case {
  if (grid.scenarios) return inEachScenario(grid, (one) => windowOf(one, fromStep, steps));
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
