import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import { numberWhere, perStep, type Reader } from '../values.ts';

/** A duration this near a whole number of steps is that number: 0.3333 h is one step of 20 minutes. */
const STEP_ROUNDING = 1e-3;

export const initialStatus = numberWhere('the hours on (positive) or off (negative)', (hours) => Math.abs(hours) > 0);

/** A case's steps: it converts hours, and reads values that are one number or one for each step. */
export class Horizon {
  readonly steps: number;
  private cells = 0;
  private readonly constants = new Map<unknown, Series<unknown>>();

  constructor(
    minutes: number,
    readonly stepMinutes: number,
  ) {
    this.steps = this.stepsIn(minutes / 60);
    if (!Number.isInteger(this.steps) || this.steps < 1) {
      throw new InputError(`a time horizon of ${minutes} minutes is not a whole number of ${stepMinutes}-minute steps`);
    }
    refuseAbove(LIMITS.steps, this.steps, 'steps');
  }

  /** May be fractional. */
  stepsIn(hours: number): number {
    const steps = (hours * 60) / this.stepMinutes;
    return Math.abs(steps - Math.round(steps)) < STEP_ROUNDING ? Math.round(steps) : steps;
  }

  /** Equal constants share one array, which keeps a large case small. */
  constant<T>(value: T): Series<T> {
    if (!this.constants.has(value)) {
      this.spend(1);
      this.constants.set(value, new Array(this.steps).fill(value));
    }
    return this.constants.get(value) as Series<T>;
  }

  /** Counts series that are spelled out from a single number, by which a small file could fill the memory. */
  spend(seriesCount: number): void {
    this.cells += seriesCount * this.steps;
    refuseAbove(LIMITS.cells, this.cells, 'values over all steps');
  }

  series<T>(read: Reader<T>, fallback?: T): Reader<Series<T>> {
    const readList = perStep(this.steps, read);
    return (value) => {
      if (Array.isArray(value)) return readList(value);
      return this.constant(fallback !== undefined && (value === undefined || value === null) ? fallback : read(value));
    };
  }
}

/** Refuses a minimum above its maximum. The labels are the file's own keys. */
export function requireOrdered<Key extends string>(values: Record<Key, Series>, low: Key, high: Key): void {
  const step = values[low].findIndex((value, t) => value > values[high][t]);
  if (step < 0) return;
  throw new InputError(`step ${step + 1}: "${low}" is ${values[low][step]}, above "${high}", ${values[high][step]}`);
}
