/** A case, with the table of `--scenarios` laid over it if there is one. */

import { InputError } from '../errors.ts';
import type { CaseExtras, InputFile } from '../formats/input-file.ts';
import { within } from '../formats/messages.ts';
import { readCase } from '../formats/read-case.ts';
import type { Case } from '../grid/case.ts';
import { forecastWindow } from './forecast-data.ts';
import { readArrivals } from './forecast-file.ts';
import { untilOf } from './forecast-view.ts';
import { listedIn, windowIn } from './scenario-window.ts';
import { formatTime, MINUTE_MS } from './time.ts';
export async function readStudyCase(
  file: InputFile,
  extras: CaseExtras = {},
  read?: Parameters<typeof readCase>[2],
): Promise<Case> {
  const grid = await readCase(file, extras, read);
  const { scenarios: table } = extras;
  if (!table) return grid;
  if (grid.scenarios)
    throw new InputError(`${table.name}: the case has scenarios of its own; give those or this table, not both`);
  const { startMs, arrivals } = readArrivals([{ file: table, hour: 0 }], grid, extras.startMs);
  const [{ forecast }] = arrivals;
  const [fromMs, untilMs] = [Date.parse(forecast.from), Date.parse(untilOf(forecast) ?? '')];
  const endMs = startMs + grid.steps * grid.stepMinutes * MINUTE_MS;
  return within(table.name, () => {
    if (forecast.measured.length > 0) throw new InputError('it has measured states; put those in the case');
    if (fromMs >= endMs || untilMs <= startMs)
      throw new InputError(`it has no row within the case's horizon, which starts at ${formatTime(startMs)}`);
    const all = windowIn(grid, listedIn(forecast), { forecasts: [forecast], startMs }, (one, known) =>
      forecastWindow(one, known, 0, grid.steps),
    );
    const warnings = [
      !forecast.scenarios && `${table.name} has only one scenario.`,
      (fromMs < startMs || untilMs > endMs) &&
        `The rows of ${table.name} that lie outside the case's horizon are not used.`,
      (fromMs > startMs || untilMs < endMs) &&
        `${table.name} covers only a part of the horizon. The rest has the case's own data.`,
    ].filter((warning) => warning !== false);
    return { ...all, warnings: [...all.warnings, ...warnings] };
  });
}
