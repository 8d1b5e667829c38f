/** A region's record of its own iterations. It stays in its private state until the run is over. */
import type { Trace } from '../grid/solution.ts';
import { STAGE_NAMES, type StageName } from '../protocol/stages.ts';
import type { Context } from './context.ts';
import type { RegionState } from './state.ts';

// Both lists are copied with the state in every iteration, so each is one flat array.
const SPELL_SIZE = 2;
const ITERATION_SIZE = 5;

function appended(rows: Float64Array, row: number[]): Float64Array {
  const longer = new Float64Array(rows.length + row.length);
  longer.set(rows);
  longer.set(row, rows.length);
  return longer;
}

const rowsOf = (rows: Float64Array = new Float64Array(), size: number) =>
  Array.from({ length: rows.length / size }, (_, row) => rows.subarray(row * size, (row + 1) * size));

/** The times are on the coordinator's clock. */
export const withSpell = (state: RegionState, startMs: number, endMs: number): RegionState => ({
  ...state,
  spells: appended(state.spells, [startMs, endMs]),
});

export const spellsOf = (state?: RegionState): Float64Array[] => rowsOf(state?.spells, SPELL_SIZE);

/** `state` is just after an iteration, and before the spell of computing that holds it is noted. */
export function withIteration({ subproblem }: Context, state: RegionState, stage: StageName): RegionState {
  const { publication, spells, history, alone } = state;
  const current = state.current && { ...state.current, appraisal: subproblem.appraise(state.current.dispatch) };
  const objective = current?.appraisal.cost ?? 0;
  const primalMw = alone?.residualMw ?? current?.residualMw ?? 0;
  return {
    ...state,
    current,
    history: appended(history, [
      STAGE_NAMES.indexOf(stage),
      spells.length / SPELL_SIZE,
      primalMw,
      publication.changeMw,
      objective,
    ]),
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
    timeline: states.map((state) => spellsOf(state).map(([startMs, endMs]) => [seconds(startMs), seconds(endMs)])),
    iterations: states.map((state) => {
      const spells = spellsOf(state);
      return rowsOf(state?.history, ITERATION_SIZE).map(([stage, spell, primalMw, dualMw, objective]) => [
        STAGE_NAMES[stage],
        seconds(spells[spell][1]),
        rounded(primalMw),
        rounded(dualMw),
        rounded(objective),
      ]);
    }),
  };
}
