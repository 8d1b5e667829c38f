import type { Case } from '../grid/case.ts';
import type { Scenario } from '../grid/scenarios.ts';
import type { Forecast } from './forecast.ts';
import { lengthOf } from './forecast-data.ts';
import { MOST_HORIZON_HOURS } from './options.ts';
import { elementsFor, QUANTITIES, QUANTITY } from './quantities.ts';
import { currentHour, DAY_MS, formatTime, HOUR_MS, MINUTE_MS } from './time.ts';

type Fragment = Record<string, Record<string, Record<string, number[] | number>>>;

/** A forecast as the fragment of a case file that it could be sent as. */
export function fragmentOf({
  series,
  measured,
  scenarios,
}: Pick<Forecast, 'series' | 'measured'> & {
  scenarios?: (Omit<Scenario, 'probability'> & Pick<Forecast, 'series'>)[];
}): Record<string, Record<string, unknown>> {
  if (!scenarios) return sectionsOf({ series, measured });
  const own = scenarios.map(({ name, weight, series }) => [
    name,
    { Weight: weight, ...sectionsOf({ series, measured: [] }) },
  ]);
  return { Scenarios: Object.fromEntries(own), ...sectionsOf({ series: [], measured }) };
}

function sectionsOf({ series, measured }: Pick<Forecast, 'series' | 'measured'>): Fragment {
  const fragment: Fragment = {};
  const put = (section: string, name: string, key: string, value?: number[] | number) => {
    if (value === undefined) return;
    fragment[section] ??= Object.create(null);
    fragment[section][name] = { ...fragment[section][name], [key]: value };
  };
  for (const { quantity, name, values } of series)
    put(QUANTITY[quantity].section, name, QUANTITY[quantity].key, values);
  for (const { name, statusHours, powerMw, levelMwh } of measured) {
    put('Generators', name, 'Initial status (h)', statusHours);
    put('Generators', name, 'Initial power (MW)', powerMw);
    put('Storage units', name, 'Initial level (MWh)', levelMwh);
  }
  return fragment;
}

/** Where its values end. Null if one holds from then on, as a measured state does in its effects. */
export function untilOf({ from, stepMinutes, series, measured }: Forecast): string | null {
  const steps = series.reduce((most, one) => Math.max(most, lengthOf(one)), measured.length > 0 ? Infinity : 0);
  return steps === Infinity ? null : formatTime(Date.parse(from) + steps * stepMinutes * MINUTE_MS);
}

/** A mistyped year makes a forecast that is valid, and that no run will read. */
export function timingWarnings(forecast: Forecast, startMs: number, nowMs: number): string[] {
  const [hourMs, fromMs, until] = [currentHour(startMs, nowMs), Date.parse(forecast.from), untilOf(forecast)];
  const days = Math.round(Math.abs(fromMs - hourMs) / DAY_MS);
  if (fromMs >= hourMs + MOST_HORIZON_HOURS * HOUR_MS) {
    return [
      `The forecast starts at ${forecast.from}, ${days} days ahead, beyond every plan's horizon. Check its date.`,
    ];
  }
  if (until !== null && Date.parse(until) <= hourMs) {
    return [`The forecast ended at ${until}, before the first hour that is still to be planned. Check its date.`];
  }
  if (fromMs > hourMs - MOST_HORIZON_HOURS * HOUR_MS) return [];
  return [`The forecast starts at ${forecast.from}, ${days} days in the past. Check its date.`];
}

/** The names in the forecasts that a new version of the case lacks. */
export function namesLacking(forecasts: readonly Forecast[], grid: Case): string[] {
  const namesOf = (...lists: (readonly { name: string }[])[]) => new Set(lists.flat().map(({ name }) => name));
  const units = namesOf(grid.thermal, grid.storage);
  const known = Object.fromEntries(QUANTITIES.map((one) => [one.quantity, namesOf(elementsFor(grid, one))]));
  const lacking = forecasts.flatMap(({ series, measured }) => [
    ...series.filter(({ quantity, name }) => !known[quantity].has(name)),
    ...measured.filter(({ name }) => !units.has(name)),
  ]);
  return [...namesOf(lacking)];
}
