import type { Forecast } from './forecast.ts';
import { keyOf } from './forecast.ts';
import { lengthOf } from './forecast-data.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './time.ts';

/** A measurement that no plan has taken up in this time is stale. */
const MEASUREMENT_LIFE_MS = 7 * DAY_MS;

/** What a forecast replaces is kept this long, so that withdrawing the forecast brings it back. */
const REPLACED_LIFE_MS = DAY_MS;

interface Span {
  fromMs: number;
  untilMs: number;
}

/** The forecasts to store once `next` has arrived, oldest first, without what no later run can read. */
export function addForecast(stored: readonly Forecast[], next: Forecast): Forecast[] {
  const nowMs = Date.parse(next.received);
  const settledMs = nowMs - REPLACED_LIFE_MS;
  const newerSpans = new Map<string, Span[]>();
  const newestFirst = [...stored, next].reverse().map((forecast) => {
    const fromMs = Date.parse(forecast.from);
    const series = forecast.series.filter((one) => {
      const span = { fromMs, untilMs: fromMs + lengthOf(one) * forecast.stepMinutes * MINUTE_MS };
      const newer = newerSpans.get(keyOf(one)) ?? [];
      // A run reads from the start of its hour on, and what it repeats reaches back at most a day before that.
      const readable = { fromMs: settledMs - HOUR_MS - DAY_MS, untilMs: Math.max(settledMs, span.untilMs) };
      if (covers(newer, span) || covers(newer, readable)) return false;
      // A scenario that does not give the series goes by the older forecasts.
      const isWhole =
        forecast.scenarios?.every((own) =>
          own.series.some((its) => keyOf(its) === keyOf(one) && lengthOf(its) === lengthOf(one)),
        ) ?? true;
      if (isWhole && Date.parse(forecast.received) <= settledMs) newerSpans.set(keyOf(one), [...newer, span]);
      return true;
    });
    const stale = Math.max(fromMs, Date.parse(forecast.received)) < nowMs - MEASUREMENT_LIFE_MS;
    const kept = new Set(series.map(keyOf));
    const scenarios = forecast.scenarios?.map((own) => ({
      ...own,
      series: own.series.filter((one) => kept.has(keyOf(one))),
    }));
    return { ...forecast, series, measured: stale ? [] : forecast.measured, ...(scenarios && { scenarios }) };
  });
  return newestFirst.reverse().filter(({ series, measured }) => series.length + measured.length > 0);
}

function covers(spans: readonly Span[], wanted: Span): boolean {
  let reachedMs = wanted.fromMs;
  for (const { fromMs, untilMs } of spans.toSorted((a, b) => a.fromMs - b.fromMs)) {
    if (fromMs <= reachedMs) reachedMs = Math.max(reachedMs, untilMs);
  }
  return reachedMs >= wanted.untilMs;
}
