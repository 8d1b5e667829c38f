import type { Case, Partition } from '../grid/case.ts';
import type { Schedule } from '../grid/schedule.ts';
import { type Dispatch, emptyDispatch, membersOf, pointCount, type RegionCase } from './region.ts';

/** The tables that a schedule and a dispatch hold alike: whose rows they are, and their sign in the net injection. */
const TABLES = [
  ['thermalMw', 'thermal', 1],
  ['profiledMw', 'profiled', 1],
  ['flexibleMw', 'flexibleLoads', -1],
  ['chargeMw', 'storage', -1],
  ['dischargeMw', 'storage', 1],
  ['shedMw', 'buses', 1],
  ['surplusMw', 'buses', -1],
] as const;

type Kind = (typeof TABLES)[number][1];

const members = (grid: Case, kind: Kind, buses: readonly number[]) =>
  kind === 'buses' ? buses : membersOf(grid[kind], buses);

/** The regions' dispatches as one schedule. A region that has none is all zeros. */
export function scheduleFrom(
  grid: Case,
  partition: Partition,
  dispatches: readonly (Dispatch | undefined)[],
): Schedule {
  const { steps } = grid;
  const schedule: Schedule = {
    on: [],
    reserveMw: [],
    thermalMw: [],
    profiledMw: [],
    flexibleMw: [],
    chargeMw: [],
    dischargeMw: [],
    shedMw: [],
    surplusMw: [],
  };
  const row = (table: Float64Array | undefined, at: number) =>
    Array.from({ length: steps }, (_, t) => table?.[at * steps + t] ?? 0);
  partition.forEach(({ buses }, r) => {
    const dispatch = dispatches[r];
    for (const [table, kind] of TABLES) {
      for (const [at, element] of members(grid, kind, buses).entries())
        schedule[table][element] = row(dispatch?.[table], at);
    }
    for (const [at, g] of members(grid, 'thermal', buses).entries()) {
      schedule.on[g] = row(dispatch?.status, at);
      schedule.reserveMw[g] = grid.thermal[g].reserves.map((k) =>
        row(dispatch?.reserveMw, at * grid.reserves.length + k),
      );
    }
  });
  return schedule;
}

/** One region's part of a schedule, as far as a starting point needs it. */
export function dispatchFrom(grid: Case, buses: readonly number[], region: RegionCase, schedule: Schedule): Dispatch {
  const dispatch = emptyDispatch(region);
  const count = pointCount(region);
  const add = (point: number, values: readonly number[], sign: number) => {
    for (let t = 0; t < grid.steps; t++) dispatch.pointMw[t * count + point] += sign * values[t];
  };
  for (const [bus, { loadMw }] of region.buses.entries()) add(bus, loadMw, -1);
  for (const [table, kind, sign] of TABLES) {
    for (const [at, element] of members(grid, kind, buses).entries()) {
      add(kind === 'buses' ? at : region[kind][at].bus, schedule[table][element], sign);
    }
  }
  for (const [at, g] of members(grid, 'thermal', buses).entries()) {
    dispatch.status.set(schedule.on[g], at * grid.steps);
    for (const [position, k] of grid.thermal[g].reserves.entries())
      add(buses.length + k, schedule.reserveMw[g][position], 1);
  }
  return dispatch;
}

/** By step, then bus. */
export function netInjectionMw(grid: Case, schedule: Schedule, step: number): Float64Array {
  const injectionMw = Float64Array.from(grid.buses, ({ loadMw }) => -loadMw[step]);
  for (const [table, kind, sign] of TABLES) {
    schedule[table].forEach((values, element) => {
      injectionMw[kind === 'buses' ? element : grid[kind][element].bus] += sign * values[step];
    });
  }
  return injectionMw;
}
