import { listNames } from '../formats/messages.ts';
import { openRecord } from '../formats/records.ts';
import { initialStatus } from '../formats/ucjl/horizon.ts';
import { finite, flag, listOf, name, optional, type Reader } from '../formats/values.ts';
import { easeUnits } from '../grid/amend.ts';
import type { Case } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { type GridState, initialStateOf, withState } from '../grid/state.ts';
import { dataStep, windowOf } from '../grid/window.ts';
import { netInjections } from '../verify/check.ts';
import { TOLERANCE_MW } from '../verify/violation.ts';

/** What a plan from the API holds besides a result. */
export const PLAN_KEYS = [
  'runId',
  'formatVersion',
  'from',
  'until',
  'stepMinutes',
  'times',
  'outages',
  'initialState',
  'forecastIds',
  'grid',
  'made',
  'provisional',
  'stale',
  'staleBecause',
  'changes',
  'held',
  'problemId',
];

export const readState: Reader<GridState> = openRecord({
  generators: listOf(openRecord({ name, statusHours: initialStatus, powerMw: finite, anyPower: optional(flag) })),
  storage: listOf(openRecord({ name, levelMwh: finite })),
  energyLimits: optional(listOf(openRecord({ name, elapsedHours: finite, used: finite }))),
});

/**
 * The case that a plan is a schedule for. A plan has clock times and a case has none, so its place in the case is
 * found from the loads that it serves. `injectionMw` is what the plan reports, by bus.
 */
export function caseOfPlan(
  grid: Case,
  steps: number,
  state: GridState,
  schedule: Schedule,
  injectionMw: ReadonlyMap<number, number[]> = new Map(),
): { grid: Case; warnings: string[] } {
  const servedMw = loadsServed(windowOf(grid, 0, steps), schedule, injectionMw);
  const fromStep = bestStart(grid, servedMw, schedule.profiledMw);
  const window = easeUnits(withState(windowOf(grid, fromStep, steps), state), () => true);
  const buses = window.buses.map((bus, index) => {
    const fits = servedMw[index].every((mw, t) => Math.abs(mw - bus.loadMw[t]) <= TOLERANCE_MW);
    return fits || !injectionMw.has(index) ? bus : { ...bus, loadMw: servedMw[index] };
  });
  const forecast = buses.filter((bus, index) => bus !== window.buses[index]).map((bus) => bus.name);
  const isOwnCase =
    steps === grid.steps && JSON.stringify(initialStateOf(grid)) === JSON.stringify(initialStateOf(window));
  const judged =
    `This plan is judged from its own initial state, on the case's data from step ${fromStep + 1} on. ` +
    "For its forecasts and deratings too, use the case that the API's /runs/{runId}/case gives.";
  const warnings = [
    ...(isOwnCase && fromStep === 0 ? [] : [judged]),
    ...(forecast.length > 0
      ? [`The plan serves other loads than the case has, and is judged by its own: ${listNames(forecast)}.`]
      : []),
  ];
  return { grid: { ...window, buses }, warnings };
}

/** By bus: the load that would give the reported injection. */
function loadsServed(window: Case, schedule: Schedule, reportedMw: ReadonlyMap<number, number[]>): Table {
  return netInjections(window, schedule).map((injectionMw, bus) =>
    injectionMw.map((mw, t) => window.buses[bus].loadMw[t] + mw - (reportedMw.get(bus)?.[t] ?? mw)),
  );
}

/** The first whole hour of the case from which its total load and its profiled units' range fit the plan best. */
function bestStart(grid: Case, servedMw: Table, profiledMw: Table): number {
  const totalOf = (rows: readonly (readonly number[])[]) =>
    rows[0].map((_, t) => rows.reduce((sum, row) => sum + row[t], 0));
  const [caseMw, planMw] = [totalOf(grid.buses.map(({ loadMw }) => loadMw)), totalOf(servedMw)];
  const stepsPerHour = 60 / grid.stepMinutes;
  let best = { fromStep: 0, missMw: Infinity };
  for (let fromStep = 0; fromStep < grid.steps; fromStep += stepsPerHour) {
    let missMw = 0;
    for (let t = 0; t < planMw.length && missMw < best.missMw; t++) {
      const step = dataStep(grid, fromStep + t);
      missMw += Math.abs(planMw[t] - caseMw[step]);
      for (const [unit, { minMw, maxMw }] of grid.profiled.entries()) {
        // A unit at 0 may be out of service.
        const mw = profiledMw[unit][t];
        if (mw !== 0) missMw += Math.max(0, mw - maxMw[step], minMw[step] - mw);
      }
    }
    if (missMw < best.missMw - TOLERANCE_MW) best = { fromStep, missMw };
  }
  return best.fromStep;
}
