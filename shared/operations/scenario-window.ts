/** A horizon's data in each of its scenarios. */

import { InputError } from '../errors.ts';
import { listNames, quote } from '../formats/messages.ts';
import { fold, NameIndex } from '../formats/names.ts';
import { refuseTooLarge } from '../formats/scenarios.ts';
import type { Case } from '../grid/case.ts';
import type { Steps } from '../grid/scenarios.ts';
import { casesOn, firstDoubt, meanCase, scenarioCase, stacked, withSharedSteps } from '../grid/stack.ts';
import type { Forecast, ForecastClock } from './forecast.ts';
import { forecastWindow } from './forecast-data.ts';
import { untilOf } from './forecast-view.ts';
import { overlaps } from './outage.ts';
import { currentHour, MINUTE_MS } from './time.ts';

type Known = { forecasts: readonly Forecast[]; startMs: number };
/** Gives the window of one scenario's case, by its forecasts. */
type Cutter = (one: Case, known: Known, s: number) => Case;
type Listed = Pick<Steps, 'scenarios'>;

/** The forecast as one scenario has it. If it has none of that name, that is its mean. */
const forecastIn = (forecast: Forecast, name: string): Forecast => ({
  ...forecast,
  series: forecast.scenarios?.find((one) => fold(one.name) === fold(name))?.series ?? forecast.series,
});

export const listedIn = ({ scenarios }: Pick<Forecast, 'scenarios'>): Listed => ({
  scenarios: scenarios?.map(({ series, ...scenario }) => scenario),
});

export function windowIn(grid: Case, { scenarios }: Listed, known: Known, cut: Cutter): Case {
  const windows = casesOn(grid, { scenarios }).map((one, s) => {
    if (!scenarios) return cut(one, known, s);
    const window = cut(
      one,
      { ...known, forecasts: known.forecasts.map((forecast) => forecastIn(forecast, scenarios[s].name)) },
      s,
    );
    refuseTooLarge(window, scenarios.length);
    return window;
  });
  return stacked(windows, { scenarios });
}

/** Of those that have scenarios and bear on these steps, oldest first. */
function uncertainForecasts(
  { stepMinutes }: Case,
  { forecasts, startMs }: Known,
  fromStep: number,
  steps: number,
): Forecast[] {
  const [fromMs, untilMs] = [fromStep, fromStep + steps].map((step) => startMs + step * stepMinutes * MINUTE_MS);
  return forecasts.filter((one) => one.scenarios && overlaps({ from: one.from, until: untilOf(one) }, fromMs, untilMs));
}

/** The case's own scenarios, or else those of the newest forecast that has any for these steps. */
export const scenariosAhead = (grid: Case, known: Known, fromStep: number, steps: number): Listed =>
  grid.scenarios
    ? { scenarios: grid.scenarios }
    : listedIn(uncertainForecasts(grid, known, fromStep, steps).at(-1) ?? {});

/**
 * One horizon of a rolling run, whose first hour is the same in every scenario. `agreed` are the scenarios that a pool
 * has set. Without it, scenarios that newer forecasts have made all alike are dropped.
 */
export function rollingWindow(
  grid: Case,
  known: Known & { agreed?: Listed },
  fromStep: number,
  steps: number,
  cut: Cutter = (one, own) => forecastWindow(one, own, fromStep, steps),
): Case {
  const listed = known.agreed ?? scenariosAhead(grid, known, fromStep, steps);
  const all = windowIn(grid, listed, known, cut);
  if (all.scenarios && !known.agreed && firstDoubt(all, steps) === undefined) return scenarioCase(all, 0);
  const doubt = all.scenarios && firstDoubt(all, 60 / grid.stepMinutes);
  const newest = uncertainForecasts(grid, known, fromStep, steps).at(-1);
  const warnings = [
    doubt !== undefined &&
      `The scenarios differ in the first hour, as at ${quote(doubt)}, so that hour has their mean. Send a forecast for it.`,
    newest &&
      !isSameList(listed, newest) &&
      `A forecast has other scenarios or weights than this run, which has ${listed.scenarios ? listNames(listed.scenarios.map(({ name }) => name)) : 'none'}. Where it lacks one of the run's, its mean stands in.`,
  ].filter((warning) => typeof warning === 'string');
  return { ...withSharedSteps(all, 60 / grid.stepMinutes), warnings: [...all.warnings, ...warnings] };
}

const isSameList = ({ scenarios: a = [] }: Listed, { scenarios: b = [] }: Listed): boolean =>
  a.length === b.length &&
  a.every((one) =>
    b.some(({ name, probability }) => fold(name) === fold(one.name) && Math.abs(probability - one.probability) < 1e-9),
  );

/** Refuses a forecast whose scenarios differ in the hour that is about to be kept as it arrives, or are not the case's. */
export function checkArrival(
  forecast: Forecast,
  grid: Case,
  { startMs, nowMs }: Omit<ForecastClock, 'forecastId'>,
): void {
  if (!forecast.scenarios) return;
  const names = grid.scenarios && NameIndex.of('scenario', grid.scenarios);
  for (const { name } of forecast.scenarios) names?.indexOf(name);
  const fromStep = (currentHour(startMs, nowMs) - startMs) / (grid.stepMinutes * MINUTE_MS);
  const hour = windowIn(meanCase(grid), listedIn(forecast), { forecasts: [forecast], startMs }, (one, known) =>
    forecastWindow(one, known, fromStep, 60 / grid.stepMinutes),
  );
  requireCertainHour(hour);
}

export function requireCertainHour(grid: Case): void {
  const doubt = grid.scenarios && firstDoubt(grid, 60 / grid.stepMinutes);
  if (doubt === undefined) return;
  throw new InputError(
    `${quote(doubt)} differs between the scenarios in the hour that is kept, which must have the same data in all of them`,
  );
}
