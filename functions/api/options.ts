import type { z } from 'zod';
import type { planOptions } from '../../shared/api/requests.ts';
import { parseSettings } from '../../shared/formats/settings.ts';
import { DEFAULT_HORIZON_HOURS } from '../../shared/operations/options.ts';
import { loadCase, loadPartition } from '../catalog/grid-files.ts';
import { type GridRecord, getGrid, grids, withSameCase } from '../catalog/grids.ts';
import type { Role } from '../role.ts';
import type { Handler } from './request.ts';

type Given = z.output<typeof planOptions>;
type Stored = GridRecord['options'];

export function storedOptions({ horizon, regions, ...settings }: Given): Stored {
  return {
    settings: parseSettings(settings, 'options'),
    horizonHours: horizon ?? DEFAULT_HORIZON_HOURS,
    regions: regions ?? undefined,
  };
}

export const optionsAnswer = ({ settings, horizonHours, regions }: Stored) => ({
  ...settings,
  horizon: horizonHours,
  regions,
});

export const putOptions: Handler<'putOptions'> = async ({ role, path, body }) => {
  const { before, after } = await changeOptions(role, path.grid, body, () => body);
  const now: Record<string, unknown> = after;
  const reset = Object.entries(before).filter(([name, value]) => !(name in body) && value !== now[name]);
  if (reset.every(([, value]) => value === undefined)) return after;
  const were = reset.map(([name, value]) => `${name} (was ${value})`).join(', ');
  return { ...after, warnings: [`Options that were not given are reset: ${were}. To keep them, use PATCH.`] };
};

export const patchOptions: Handler<'patchOptions'> = async ({ role, path, body }) =>
  (await changeOptions(role, path.grid, body, (stored) => ({ ...stored, ...body }))).after;

async function changeOptions(role: Role, name: string, { regions }: Given, change: (stored: Given) => Given) {
  const checked = await getGrid(name);
  // A cut that cannot be made must fail now, and not at the top of the hour.
  if (regions) await loadPartition(checked, await loadCase(role, checked), regions);
  const { before = checked, after } = await grids.change(name, (stored) => {
    const record = withSameCase(checked, stored);
    return { ...record, options: storedOptions(change(optionsAnswer(record.options))) };
  });
  return { before: optionsAnswer(before.options), after: optionsAnswer(after.options) };
}
