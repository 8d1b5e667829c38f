import { InputError } from '../../errors.ts';
import type { Series } from '../../grid/case.ts';
import type { CsvRow } from '../csv/rows.ts';
import { LIMITS, refuseAbove } from '../limits.ts';
import type { Warnings } from '../messages.ts';
import { isSteady } from '../native-keys.ts';
import { nonNegative, positive, type Reader } from '../values.ts';
import type { Sheet } from './sheet.ts';

/** Each snapshot is one step. */
export class Snapshots {
  readonly steps: number;
  readonly stepMinutes: number;
  /** By step: the hours for which a cost per hour is paid. */
  readonly costHours: Series;
  /** By step: the hours for which storage is charged or drawn on. */
  readonly storageHours: Series;
  /** By step: the hours for which a generator's output counts in a limit on energy. */
  readonly energyHours: Series;
  private readonly isListed: boolean;
  private readonly stepsByLabel: Map<string, number>[];

  /** A network with no table of snapshots has one. */
  constructor(sheet: Sheet | undefined, warnings: Warnings) {
    const rows = sheet?.rows ?? [];
    if (sheet?.headers.some((header) => /^(period|timestep)$/i.test(header))) {
      throw new InputError(`${sheet.name}: investment periods are not modelled`);
    }
    this.isListed = rows.length > 0;
    this.steps = Math.max(1, rows.length);
    refuseAbove(LIMITS.steps, this.steps, 'snapshots');
    const weights = (attribute: string, read: Reader<number>) => {
      const column = sheet?.columnOf(attribute) ?? sheet?.columnOf('weightings');
      return rows.length > 0 ? rows.map((row) => sheet?.number(row, column, read) ?? 1) : [1];
    };
    [this.costHours, this.storageHours] = [weights('objective', nonNegative), weights('stores', positive)];
    this.energyHours = weights('generators', nonNegative);
    const minutes = Math.round(60 * this.storageHours[0]);
    const fits =
      isSteady(this.storageHours) && Math.abs(60 * this.storageHours[0] - minutes) < 0.01 && 60 % minutes === 0;
    this.stepMinutes = fits ? minutes : 60;
    if (!this.areSteps(this.costHours) || !this.areSteps(this.storageHours)) {
      warnings.add(
        `Each snapshot is one step, shown as ${this.stepMinutes} minutes. Its costs carry its weight, and prices per MWh do not.`,
      );
    }
    const labels = [0, sheet?.columnOf('snapshot') ?? 0];
    this.stepsByLabel = labels.map((column) => new Map(rows.map(({ cells }, step) => [cells[column], step])));
  }

  get stepHours(): number {
    return this.stepMinutes / 60;
  }

  /** What prices are divided by, unless that is the step's length. A snapshot with no weight has no price either. */
  get priceHours(): Series | undefined {
    return this.areSteps(this.costHours) ? undefined : this.costHours.map((hours) => hours || this.stepHours);
  }

  private areSteps(weights: Series): boolean {
    return weights.every((hours) => Math.abs(60 * hours - this.stepMinutes) <= 0.01);
  }

  /** A series' rows by step. They are labelled by position or by snapshot; with other labels, their order holds. */
  inOrder({ name, rows }: Sheet): CsvRow[] {
    if (rows.length !== this.steps) {
      if (!this.isListed) {
        throw new InputError(`snapshots.csv is missing, or lists no snapshot, but ${name} has ${rows.length} rows`);
      }
      throw new InputError(`${name}: it has ${rows.length} rows, but the number of snapshots is ${this.steps}`);
    }
    const stepOf = this.stepsByLabel.find((steps) => rows.every(({ cells }) => steps.has(cells[0])));
    if (!stepOf || stepOf.size < this.steps) return rows;
    const ordered = rows.toSorted((a, b) => (stepOf.get(a.cells[0]) ?? 0) - (stepOf.get(b.cells[0]) ?? 0));
    const twice = ordered.find(({ cells }, step) => cells[0] === ordered[step - 1]?.cells[0]);
    if (twice) throw new InputError(`${name}: line ${twice.line}: this snapshot is given twice`);
    return ordered;
  }
}
