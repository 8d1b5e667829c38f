/** A region's record of its own iterations. It stays in its private state until the run is over. */
import type { Trace } from '../grid/solution.ts';
import type { Context } from './context.ts';
import type { RegionState } from './state.ts';

/** `state` is just after an iteration, and before the spell of computing that holds it is noted. */
export function withIteration({ subproblem }: Context, state: RegionState, stage: string): RegionState {
  const { publication, spells, history, alone } = state;
  const current = state.current && { ...state.current, appraisal: subproblem.appraise(state.current.dispatch) };
  const objective = current?.appraisal.cost ?? 0;
  const primalMw = alone?.residualMw ?? current?.residualMw ?? 0;
  return {
    ...state,
    current,
    history: [...history, [stage, spells.length, primalMw, publication.changeMw, objective]],
  };
}

/** The regions' parts of a run's trace. One that never spoke has no state. */
export function regionTraces(
  states: readonly (RegionState | undefined)[],
  startedAtMs: number,
): Pick<Trace, 'timeline' | 'iterations'> {
  const seconds = (ms: number) => Math.max(0, Math.round(ms - startedAtMs) / 1000);
  const rounded = (value: number) => Math.round(value * 1e4) / 1e4;
  return {
    timeline: states.map((state) => state?.spells.map(([startMs, endMs]) => [seconds(startMs), seconds(endMs)]) ?? []),
    iterations: states.map(
      (state) =>
        state?.history.map(([stage, spell, primalMw, dualMw, objective]) => [
          stage,
          seconds(state.spells[spell][1]),
          rounded(primalMw),
          rounded(dualMw),
          rounded(objective),
        ]) ?? [],
    ),
  };
}
