import { InputError } from '../../errors.ts';
import type { CsvRow } from '../csv/rows.ts';
import { clockMoment, stepLength } from '../matpower/clock.ts';
import { type Warnings, within } from '../messages.ts';
import { PARAMETER_KEYS } from '../ucjl/parameters.ts';
import { finite } from '../values.ts';
import type { Grid } from './sheets.ts';

export const TIME_HEADER = /^(step|hour|period|time|datetime|timestamp)(utc)?$/;

/** A row that is missing, doubled or out of order would shift the rest, so counts and times must rise by one step. */
export function requireEvenSteps(
  sheet: Grid,
  rows: CsvRow[],
  column: number,
  header: string,
  parameters: Map<string, unknown> | undefined,
  warnings: Warnings,
): void {
  const given = parameters?.get(PARAMETER_KEYS.stepMinutes.name);
  const caseMinutes = within(PARAMETER_KEYS.stepMinutes.name, () =>
    PARAMETER_KEYS.stepMinutes.reader(undefined)(given),
  );
  if (rows.length < 2) return;
  if (rows[0].cells[column]?.includes(':')) {
    const starts = rows.map((row) => ({
      ...within(sheet.placeOf(row, column), () => clockMoment(sheet.text(row, column))),
      line: row.line,
    }));
    const minutes = within(sheet.place, () => stepLength(starts, warnings));
    if (minutes !== caseMinutes)
      throw new InputError(`${sheet.place}: its rows are ${minutes} minutes apart, but a step has ${caseMinutes}`);
    return;
  }
  const counts = rows.map((row) => within(sheet.placeOf(row, column), () => finite(sheet.cell(row, column))));
  const rise = /^hour/i.test(header) ? caseMinutes / 60 : 1;
  const odd = counts.findIndex((count, at) => at > 0 && Math.abs(count - counts[at - 1] - rise) > 0.01);
  if (odd >= 0)
    throw new InputError(
      `${sheet.placeOf(rows[odd], column)}: ${counts[odd]} does not follow ${counts[odd - 1]} by one step`,
    );
}
