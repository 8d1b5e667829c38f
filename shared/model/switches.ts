import type { Case } from '../grid/case.ts';
import { reserveProducts } from '../grid/reserves.ts';
import type { Schedule } from '../grid/schedule.ts';
import { scenarioCases } from '../grid/stack.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { productsOf } from '../resources/offers.ts';
import { joinedSchedule, scheduleIn } from '../resources/schedule-tables.ts';
import { fewestSwitches } from '../resources/thermal/switching.ts';
import { type Dispatch, isWhole, type RegionCase } from './region.ts';

const countsHoursOn = ({ energyLimits }: Pick<Case, 'energyLimits'>, unit: { name: string }) =>
  energyLimits.some(({ units }) => units.some(({ name, perHourOn }) => name === unit.name && perHourOn !== 0));

/**
 * The same outputs and reserves, at no more cost, without the starts and stops that gain nothing. Each of those would
 * bind the unit to a minimum time, and so tie the hands of the next run of a rolling horizon. For the same reason,
 * each other kind of resource tidies its own tables.
 */
export function withFewestSwitches(grid: Case, schedule: Schedule): Schedule {
  const products = reserveProducts(grid);
  const on = grid.thermal.map((unit, g) =>
    countsHoursOn(grid, unit)
      ? schedule.on[g]
      : fewestSwitches(unit, {
          on: schedule.on[g],
          mw: schedule.thermalMw[g],
          reserveMw: schedule.reserveMw[g],
          products: productsOf(unit, products),
        }).on,
  );
  const tidied = scenarioCases(grid).map((one, s): Schedule => {
    const own = scheduleIn(grid, { ...schedule, on }, s);
    const tables = RESOURCES.map((resource) =>
      resource.tidied?.(elementsOf(one, resource), own, grid.stepMinutes / 60),
    );
    return Object.assign({ ...own }, ...tables);
  });
  return joinedSchedule(tidied);
}

/** What `withFewestSwitches` will make of one unit of this dispatch. Only a unit that may run at 0 MW can change. */
function switchesOf(region: RegionCase, dispatch: Dispatch, g: number) {
  const { steps, thermal, products } = region;
  const unit = thermal[g];
  const row = (table: Float64Array, at: number) => [...table.subarray(at * steps, (at + 1) * steps)];
  // Such a change takes a step that is idle, whether on or off.
  const mayChange = unit.curve.some(({ mw }, t) => mw[0] <= 0 && Math.abs(dispatch.thermalMw[g * steps + t]) < 1e-3);
  const on = mayChange && !countsHoursOn(region, unit) ? row(dispatch.status, g) : undefined;
  if (!on?.every(isWhole)) return undefined;
  const reserveMw = unit.reserves.map((reserve) => row(dispatch.reserveMw, g * products.length + reserve));
  return fewestSwitches(unit, { on, mw: row(dispatch.thermalMw, g), reserveMw, products: productsOf(unit, products) });
}

/** What `withFewestSwitches` will take off the cost of this dispatch. */
export const switchSaving = (region: RegionCase, dispatch: Dispatch): number =>
  region.thermal.reduce((sum, _, g) => sum + (switchesOf(region, dispatch, g)?.saving ?? 0), 0);

/** With the units that `withFewestSwitches` will leave on. They could set a price, so pricing must see them on. */
export function withIdleUnitsOn(region: RegionCase, dispatch: Dispatch): Dispatch {
  const status = dispatch.status.slice();
  for (const g of region.thermal.keys()) {
    const on = switchesOf(region, dispatch, g)?.on;
    if (on?.some((isOn, t) => isOn > status[g * region.steps + t])) status.set(on, g * region.steps);
  }
  return { ...dispatch, status };
}
