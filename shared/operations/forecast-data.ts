import { listNames } from '../formats/messages.ts';
import type { Case, Series, StorageUnit } from '../grid/case.ts';
import { dataStep, repeatWarning, windowOf } from '../grid/window.ts';
import type { Forecast, ForecastSeries } from './forecast.ts';
import { keyOf } from './forecast.ts';
import { elementsFor, FORECAST_LISTS, type ForecastList, quantitiesOf, seriesOf } from './quantities.ts';
import { MINUTE_MS } from './time.ts';

/** One forecast of one series, on the case's own steps. */
interface Piece {
  fromStep: number;
  untilStep: number;
  values: number[] | number;
}

export const lengthOf = ({ values }: ForecastSeries) => (Array.isArray(values) ? values.length : Infinity);

/** `windowOf`, with the forecasts laid over the case's data. Each series repeats from where its own data ends. */
export function forecastWindow(
  grid: Case,
  { forecasts, startMs }: { forecasts: readonly Forecast[]; startMs: number },
  fromStep: number,
  steps: number,
): Case {
  const window = windowOf(grid, fromStep, steps);
  const pieces = piecesOf(forecasts, startMs, grid.stepMinutes);
  if (pieces.size === 0) return window;
  const repeated = new Set<string>();
  const series = (quantity: string, name: string, base: Series): Series => {
    const own = pieces.get(keyOf({ quantity, name })) ?? [];
    const varies = own.length > 0 || base.some((value) => value !== base[0]);
    return Array.from({ length: steps }, (_, step) => {
      const { value, source } = valueAt(grid, base, own, fromStep + step);
      if (varies && source !== fromStep + step) repeated.add(name);
      return value;
    });
  };
  const lowered = new Set<string>();
  const forecastOf = (list: ForecastList) => {
    const quantities = quantitiesOf(list);
    return elementsFor(grid, { list }).map((element, index) => {
      const { name } = element;
      const fields = Object.fromEntries(
        quantities.map(({ quantity, field }) => [field, series(quantity, name, seriesOf(element, field))]),
      );
      for (const { field, atMost } of quantities) {
        if (!atMost || fields[field].every((mw, step) => mw <= fields[atMost][step])) continue;
        lowered.add(name);
        fields[field] = fields[field].map((mw, step) => Math.min(mw, fields[atMost][step]));
      }
      return { ...window[list][index], ...fields };
    });
  };
  const lists = FORECAST_LISTS.map((list) => [list, forecastOf(list)]);
  const warnings = window.warnings.filter((warning) => warning !== repeatWarning(grid));
  if (repeated.size > 0) {
    warnings.push(
      `The horizon runs past the end of the data, so the last day repeats for ${listNames([...repeated])}.`,
    );
  }
  if (lowered.size > 0) {
    warnings.push(`A minimum power above the forecast maximum is lowered to it: ${listNames([...lowered])}.`);
  }
  return { ...window, ...Object.fromEntries(lists), warnings };
}

/** A store's inflow in any step of the case, by the newest forecast for it. */
export function forecastInflow(
  grid: Case,
  { forecasts, startMs }: { forecasts: readonly Forecast[]; startMs: number },
) {
  const pieces = piecesOf(forecasts, startMs, grid.stepMinutes);
  return ({ name, inflowMw }: StorageUnit, step: number): number =>
    valueAt(grid, inflowMw, pieces.get(keyOf({ quantity: 'inflow', name })) ?? [], step).value;
}

function piecesOf(forecasts: readonly Forecast[], startMs: number, stepMinutes: number): Map<string, Piece[]> {
  const pieces = new Map<string, Piece[]>();
  for (const forecast of forecasts) {
    const fromStep = Math.floor((Date.parse(forecast.from) - startMs) / (stepMinutes * MINUTE_MS));
    const fromMs = startMs + fromStep * stepMinutes * MINUTE_MS;
    for (const one of forecast.series) {
      // A forecast outlives its case, whose successor may have other steps.
      const values = Array.isArray(one.values) ? resampled(one.values, forecast, fromMs, stepMinutes) : one.values;
      const piece = { fromStep, untilStep: fromStep + lengthOf({ ...one, values }), values };
      pieces.set(keyOf(one), [...(pieces.get(keyOf(one)) ?? []), piece]);
    }
  }
  return pieces;
}

/** A forecast's values on steps of another length, from `fromMs` on. Each takes the mean of those that it overlaps. */
export function resampled(
  values: number[],
  forecast: Pick<Forecast, 'from' | 'stepMinutes'>,
  fromMs: number,
  stepMinutes: number,
): number[] {
  if (forecast.stepMinutes === stepMinutes) return values;
  const ratio = stepMinutes / forecast.stepMinutes;
  const offset = (fromMs - Date.parse(forecast.from)) / (forecast.stepMinutes * MINUTE_MS);
  return Array.from({ length: Math.ceil((values.length - offset) / ratio - 1e-9) }, (_, step) => {
    const [low, high] = [offset + step * ratio + 1e-9, offset + (step + 1) * ratio - 1e-9];
    const overlapped = values.slice(Math.max(0, Math.floor(low)), Math.ceil(high));
    return overlapped.reduce((sum, value) => sum + value, 0) / overlapped.length;
  });
}

/** The newest forecast for the step, else the case's value, else that of a day (or days) before. */
function valueAt(grid: Case, base: Series, pieces: readonly Piece[], step: number): { value: number; source: number } {
  const piece = pieces.findLast(({ fromStep, untilStep }) => fromStep <= step && step < untilStep);
  if (piece) {
    return { value: Array.isArray(piece.values) ? piece.values[step - piece.fromStep] : piece.values, source: step };
  }
  if (step < grid.steps) return { value: base[step], source: step };
  const end = pieces.reduce(
    (last, { untilStep }) => (untilStep <= step ? Math.max(last, untilStep) : last),
    grid.steps,
  );
  return valueAt(grid, base, pieces, dataStep({ steps: end, stepMinutes: grid.stepMinutes }, step));
}
