import { range } from 'd3-array';

/** From its first hour up to its last. */
export type Spell = readonly [start: number, end: number];

/** The stretches of steps in which something holds, in hours. */
export function spellsOf(steps: number, stepHours: number, holds: (step: number) => boolean): Spell[] {
  const held = range(steps).map(holds);
  const starts = range(steps).filter((step) => held[step] && !held[step - 1]);
  const ends = range(1, steps + 1).filter((step) => held[step - 1] && !held[step]);
  return starts.map((start, spell) => [start * stepHours, ends[spell] * stepHours]);
}

export interface UnitStatus {
  name: string;
  /** Just before the first step. */
  wasOn: boolean;
  on: readonly boolean[];
}

export interface Switch<Unit extends UnitStatus> {
  unit: Unit;
  step: number;
  starts: boolean;
  /** The step of the unit's next switch, if it has one. */
  untilStep?: number;
}

/** Every start and stop, in order of time. */
export function switchesOf<Unit extends UnitStatus>(units: readonly Unit[]): Switch<Unit>[] {
  const ofUnit = (unit: Unit) =>
    range(unit.on.length)
      .filter((step) => unit.on[step] !== (unit.on[step - 1] ?? unit.wasOn))
      .map((step, i, steps) => ({ unit, step, starts: unit.on[step], untilStep: steps.at(i + 1) }));
  return units.flatMap(ofUnit).sort((a, b) => a.step - b.step);
}
