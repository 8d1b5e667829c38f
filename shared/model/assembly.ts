import type { Case, Partition } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { ResourceLists } from '../resources/fields.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { emptySchedule } from '../resources/schedule-tables.ts';
import { setLargestLosses } from './covers.ts';
import { type Dispatch, emptyDispatch, membersOf, pointCount, type RegionCase } from './region.ts';

const holdersAt = (grid: Case, buses: { has(bus: number): boolean }) =>
  holdersOf(grid).flatMap((holder, place) => (buses.has(holder.bus) ? [{ ...holder, place }] : []));

/** The regions' dispatches as one schedule. A region that has none is all zeros. */
export function scheduleFrom(
  grid: Case,
  partition: Partition,
  dispatches: readonly (Dispatch | undefined)[],
): Schedule {
  const { steps } = grid;
  const schedule = emptySchedule(grid);
  const row = (table: Float64Array, at: number) => Array.from(table.subarray(at * steps, (at + 1) * steps));
  partition.forEach(({ buses }, r) => {
    const dispatch = dispatches[r];
    const own = new Set(buses);
    if (!dispatch) return;
    for (const resource of RESOURCES) {
      for (const [at, index] of membersOf(grid, resource, own).entries()) {
        for (const { field } of resource.decisions)
          schedule[field][index] = row(dispatch[field === 'on' ? 'status' : field], at);
      }
    }
    for (const [at, { place, reserves }] of holdersAt(grid, own).entries())
      schedule.reserveMw[place] = reserves.map((k) => row(dispatch.reserveMw, at * grid.reserves.length + k));
    for (const [at, bus] of buses.entries()) {
      [schedule.shedMw[bus], schedule.surplusMw[bus]] = [row(dispatch.shedMw, at), row(dispatch.surplusMw, at)];
    }
  });
  return schedule;
}

/** One region's part of a schedule, as far as a starting point needs it. */
export function dispatchFrom(grid: Case, buses: readonly number[], region: RegionCase, schedule: Schedule): Dispatch {
  const dispatch = emptyDispatch(region);
  const count = pointCount(region);
  const local = new Map(buses.map((bus, at) => [bus, at]));
  const add = (point: number | undefined, values: readonly number[], factor: number) => {
    if (point === undefined) return;
    for (let t = 0; t < grid.steps; t++) dispatch.pointMw[t * count + point] += factor * values[t];
  };
  for (const { bus, values, factor } of injectionsOf(grid, schedule)) add(local.get(bus), values, factor);
  for (const [at, { list, place, reserves }] of holdersAt(grid, local).entries()) {
    if (list === 'thermal') {
      dispatch.status.set(schedule.on[place], at * grid.steps);
      dispatch.thermalMw.set(schedule.thermalMw[place], at * grid.steps);
    }
    for (const [position, k] of reserves.entries()) {
      const heldMw = schedule.reserveMw[place][position];
      dispatch.reserveMw.set(heldMw, (at * region.reserveCount + k) * grid.steps);
      for (const reserve of region.products[k].countsToward) add(buses.length + reserve, heldMw, 1);
    }
  }
  setLargestLosses(region, dispatch);
  return dispatch;
}

/** A row of a schedule, or a load, of which each MW injects `factor` at a bus. */
export interface Injection {
  bus: number;
  values: readonly number[];
  factor: number;
}

/** The rows themselves, so the list holds for as long as they are changed in place. */
export function injectionsOf(grid: ResourceLists & Pick<Case, 'buses'>, schedule: Schedule): Injection[] {
  const injections = grid.buses.flatMap(({ loadMw }, bus): Injection[] => [
    { bus, values: loadMw, factor: -1 },
    { bus, values: schedule.shedMw[bus], factor: 1 },
    { bus, values: schedule.surplusMw[bus], factor: -1 },
  ]);
  for (const resource of RESOURCES) {
    for (const [index, element] of elementsOf(grid, resource).entries()) {
      const buses = resource.buses(element);
      for (const { field, injects } of resource.decisions) {
        injects?.(element).forEach((factor, end) => {
          injections.push({ bus: buses[end], values: schedule[field][index], factor });
        });
      }
    }
  }
  return injections;
}
