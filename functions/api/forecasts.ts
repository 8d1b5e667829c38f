import { randomUUID } from 'node:crypto';
import { quote, within } from '../../shared/formats/messages.ts';
import type { Forecast } from '../../shared/operations/forecast.ts';
import { readForecast } from '../../shared/operations/forecast-file.ts';
import { addForecast } from '../../shared/operations/forecast-history.ts';
import { fragmentOf, timingWarnings, untilOf } from '../../shared/operations/forecast-view.ts';
import { checkArrival } from '../../shared/operations/scenario-window.ts';
import { NotFoundError } from '../catalog/errors.ts';
import { changeGridFiles, loadCase, loadForecasts, type Save } from '../catalog/grid-files.ts';
import { existingGrid, type GridRecord, getGrid, withSameCase } from '../catalog/grids.ts';
import { loadPlan } from '../catalog/plans.ts';
import { announceIfStale } from '../runs/freshness.ts';
import type { Handler } from './request.ts';
import { document, JSON_TYPE } from './response.ts';

/** A plan that has missed more changes than these is stale without their being named. */
const REMEMBERED_CHANGES = 100;

export const putForecast: Handler<'putForecast'> = async ({ role, path, query, body }) => {
  const checked = await getGrid(path.grid);
  const clock = { forecastId: randomUUID(), startMs: checked.startMs, nowMs: Date.now() };
  const grid = await loadCase(role, checked);
  const forecast = readForecast({ name: 'forecast', bytes: body }, grid, clock, query.from);
  within('forecast', () => checkArrival(forecast, grid, clock));
  const { after } = await changeGridFiles(path.grid, async (stored, save) => {
    const record = withSameCase(checked, stored);
    return withForecasts(record, addForecast(await loadForecasts(record), forecast), save, forecast);
  });
  await announceIfStale(after);
  const { forecastId, from } = forecast;
  return { forecastId, from, warnings: timingWarnings(forecast, clock.startMs, clock.nowMs) };
};

export const listForecasts: Handler<'listForecasts'> = async ({ path }) => {
  const forecasts = (await loadForecasts(await getGrid(path.grid))).map((forecast) => {
    const { forecastId, received, from, stepMinutes } = forecast;
    return { forecastId, received, from, until: untilOf(forecast), stepMinutes, data: fragmentOf(forecast) };
  });
  return document(JSON.stringify({ forecasts }), JSON_TYPE);
};

export const withdrawForecast: Handler<'withdrawForecast'> = async ({ path: { grid, forecastId } }) => {
  const { after } = await changeGridFiles(grid, async (stored, save) => {
    const record = existingGrid(grid, stored);
    const forecasts = await loadForecasts(record);
    const withdrawn = forecasts.find((forecast) => forecast.forecastId === forecastId);
    if (!withdrawn) throw new NotFoundError(`the grid ${quote(grid)} has no forecast ${quote(forecastId)}`);
    const kept = forecasts.filter((forecast) => forecast !== withdrawn);
    return withForecasts(record, kept, save, withdrawn);
  });
  await announceIfStale(after);
  const takenUp = after.planRunId !== undefined && (await loadPlan(after.planRunId)).forecastIds.includes(forecastId);
  const warnings = ['The plan has taken up its measured states, and later plans go on from it. Send the right ones.'];
  return { forecastId, withdrawn: true, warnings: takenUp ? warnings : [] };
};

/** `changed` has just joined the forecasts, or left them. */
async function withForecasts(record: GridRecord, forecasts: Forecast[], save: Save, changed: Forecast) {
  const { files, forecastChanges = [] } = record;
  const { forecastId, from } = changed;
  const change = {
    sequence: (forecastChanges.at(-1)?.sequence ?? 0) + 1,
    forecastId,
    from,
    until: untilOf(changed),
    ...(!forecasts.some((forecast) => forecast.forecastId === forecastId) && { withdrawn: true as const }),
  };
  return {
    ...record,
    files: {
      ...files,
      forecasts: forecasts.length > 0 ? await save('forecasts', JSON.stringify(forecasts)) : undefined,
    },
    forecastChanges: [...forecastChanges, change].slice(-REMEMBERED_CHANGES),
  };
}
