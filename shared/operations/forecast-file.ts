import { InputError } from '../errors.ts';
import { type InputFile, isZip, textOf } from '../formats/input-file.ts';
import { isJson, parseJson } from '../formats/json-read.ts';
import { within } from '../formats/messages.ts';
import { memberOf, members } from '../formats/records.ts';
import type { Case } from '../grid/case.ts';
import { meanCase } from '../grid/stack.ts';
import { dataStep } from '../grid/window.ts';
import { type Forecast, type ForecastClock, parseForecast } from './forecast.ts';
import { resampled } from './forecast-data.ts';
import type { ForecastTable } from './forecast-table.ts';
import { readForecastTable } from './forecast-table.ts';
import { fragmentOf } from './forecast-view.ts';
import { currentHour, DAY_MS, formatTime, HOUR_MS, MINUTE_MS } from './time.ts';

const LONGEST_STEP_MINUTES = DAY_MS / MINUTE_MS;

/** A forecast in JSON, CSV or a workbook, told apart by content. `fromMs` is for one that does not say when it starts. */
export function readForecast(file: InputFile, whole: Case, clock: ForecastClock, fromMs?: number): Forecast {
  const grid = meanCase(whole);
  const body = within(file.name, () => {
    if (isZip(file.bytes)) return bodyOfTable(file, grid, clock, fromMs);
    const text = file.bytes.length === 0 ? '{}' : textOf(file);
    if (!isJson(text)) return bodyOfTable(file, grid, clock, fromMs);
    const given = members(parseJson(text));
    if (fromMs === undefined) return given;
    if (memberOf(given, 'from') !== undefined) throw startGivenTwice();
    return new Map([...given, ['from', formatTime(fromMs)]]);
  });
  return parseForecast(body, grid, clock, file.name);
}

/**
 * A replay's forecasts. One with no times holds from the hour of its arrival. Without `givenStartMs`, the case is taken
 * to start so that the earliest one with times does too.
 */
export function readArrivals(sent: readonly { file: InputFile; hour: number }[], grid: Case, givenStartMs?: number) {
  const read = (startMs: number) =>
    sent.map(({ file, hour }) => {
      const clock = { forecastId: file.name, startMs, nowMs: startMs + hour * HOUR_MS };
      return { forecast: readForecast(file, grid, clock), hour };
    });
  const implied = () => read(0).map(({ forecast, hour }) => Date.parse(forecast.from) - hour * HOUR_MS);
  const startMs = givenStartMs ?? implied().reduce((first, ms) => (ms && (!first || ms < first) ? ms : first), 0);
  return { startMs, arrivals: read(startMs) };
}

const startGivenTwice = () => new InputError('it says when it starts, so give no "from" beside it');

function bodyOfTable(file: InputFile, grid: Case, { startMs, nowMs }: ForecastClock, givenMs?: number): object {
  const tables = readForecastTable(file, grid);
  const [table] = tables;
  if (givenMs !== undefined && table.fromMs !== undefined) throw startGivenTwice();
  if (table.stepMinutes > LONGEST_STEP_MINUTES) throw new InputError('its rows are more than a day apart');
  const stepMs = grid.stepMinutes * MINUTE_MS;
  const fromStep = Math.floor(((table.fromMs ?? givenMs ?? currentHour(startMs, nowMs)) - startMs) / stepMs);
  const fromMs = startMs + fromStep * stepMs;
  const own = { from: formatTime(table.fromMs ?? fromMs), stepMinutes: table.stepMinutes };
  const onSteps = (values: number[]) => resampled(values, own, fromMs, grid.stepMinutes);
  const seriesOf = ({ series, systemLoadMw }: ForecastTable) => [
    ...series.map((one) => ({ ...one, values: onSteps(one.values) })),
    ...(systemLoadMw ? sharedLoad(onSteps(systemLoadMw), grid, fromStep) : []),
  ];
  const scenarios = tables.flatMap((one) => (one.scenario ? [{ ...one.scenario, series: seriesOf(one) }] : []));
  return {
    from: formatTime(fromMs),
    ...fragmentOf({ series: seriesOf(table), measured: [], ...(table.scenario && { scenarios }) }),
  };
}

/** The buses share a system load as they do in the case, in the same step. */
function sharedLoad(systemMw: number[], grid: Case, fromStep: number): Forecast['series'] {
  const steps = systemMw.map((_, step) => dataStep(grid, Math.max(0, fromStep + step)));
  const totalsMw = steps.map((step) => grid.buses.reduce((sum, { loadMw }) => sum + loadMw[step], 0));
  if (totalsMw.some((mw) => mw <= 0)) {
    throw new InputError("the case's loads sum to 0 or less, so a system load cannot be shared; give it by bus");
  }
  return grid.buses.map(({ name, loadMw }) => ({
    quantity: 'load',
    name,
    values: steps.map((step, at) => (systemMw[at] * loadMw[step]) / totalsMw[at]),
  }));
}
