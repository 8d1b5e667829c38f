import type { Case, ThermalUnit } from '../grid/case.ts';
import { holdersOf } from '../grid/holders.ts';
import type { Network } from '../grid/network.ts';
import { horizonOf, partOf, scenarioCount } from '../grid/scenarios.ts';
import type { Schedule } from '../grid/schedule.ts';
import { scenarioCases } from '../grid/stack.ts';
import { lossAt } from '../resources/line-loss/curve.ts';
import { elementsOf, RESOURCES } from '../resources/list.ts';
import { joinedSchedule, mapSchedule, scheduleIn } from '../resources/schedule-tables.ts';
import { roundedStatus } from '../resources/thermal/rounding.ts';
import { initialRange, isTripped, maxMw, minMw } from '../resources/thermal/rules.ts';
import { type Injection, injectionsOf } from './assembly.ts';
import { reserveSpreader } from './spread-reserves.ts';

/** A quantity that may move within limits to close an imbalance. `sign` is its effect on the net injection. */
interface Lever {
  row: number[];
  bus: number;
  sign: number;
  lowMw: number;
  highMw: number;
}

const IMBALANCE_MW = 1e-7;

/** Each round leaves a small share of the last one's change in the losses. */
const MOST_LOSS_ROUNDS = 30;

/** Closes what is left of each island's imbalance by shedding or spilling. Returns the largest that it found. */
export function closeBalance(grid: Case, networks: Network[], schedule: Schedule): number {
  const injections = injectionsOf(grid, schedule);
  return Math.max(...networks.map((network, t) => pull(injections, network, t, () => reliefLevers(grid, schedule, t))));
}

/**
 * A schedule that keeps the units' rules, made without a solver and without reading a cost, for a run that was cut off
 * before it settled. Statuses above `threshold` round up, and outputs move pro rata to meet the load. Lines may overload.
 */
export function rescued(grid: Case, networks: Network[], rough: Schedule, threshold: number): Schedule {
  const [steps, { sharedSteps = 0 }] = [horizonOf(grid), grid];
  const schedule = mapSchedule(rough, (row) =>
    row.map((value, t) => (t % steps < sharedSteps ? row[t % steps] : value)),
  );
  schedule.on = grid.thermal.map((unit, g) => [...roundedStatus(unit, rough.on[g], threshold)]);
  return joinedSchedule(
    scenarioCases(grid).map((one, s) =>
      withOutputsMoved(one, partOf(networks, scenarioCount(grid), s), scheduleIn(grid, schedule, s)),
    ),
  );
}

/** Changes `schedule`, and returns it. */
function withOutputsMoved(grid: Case, networks: Network[], schedule: Schedule): Schedule {
  const units = grid.thermal.map((unit, g) => ({ unit, g, band: reachableBand(unit, schedule.on[g]) }));
  // A profiled unit's output may move to anywhere in its range.
  for (const [place, { list }] of holdersOf(grid).entries())
    if (list === 'profiled') for (const row of schedule.reserveMw[place]) row.fill(0);
  const injections = injectionsOf(grid, schedule);
  const followFlows = lossFollower(grid, schedule, injections);
  const spreadReserves = reserveSpreader(grid, schedule);
  networks.forEach((network, t) => {
    const levers = units.map(({ unit, g, band }) => {
      const row = schedule.thermalMw[g];
      const on = schedule.on[g];
      const wasOn = t > 0 ? on[t - 1] === 1 : unit.initialSteps > 0;
      const before = t > 0 ? { lowMw: row[t - 1], highMw: row[t - 1] } : initialRange(unit);
      const topMw = on[t] ? Math.min(maxMw(unit, t), wasOn ? before.highMw + unit.rampUpMw : unit.startupLimitMw) : 0;
      const floorMw = on[t] ? Math.max(minMw(unit, t), wasOn ? before.lowMw - unit.rampDownMw : -Infinity) : 0;
      const lowMw = Math.max(band[t].lowMw, floorMw);
      const highMw = Math.min(band[t].highMw, topMw);
      const standbyMw = on[t] || isTripped(unit, t) ? 0 : unit.nonSpinningMw;
      for (const reserveMw of schedule.reserveMw[g]) reserveMw[t] = 0;
      return { row, bus: unit.bus, sign: 1, lowMw, highMw, g, floorMw, topMw, standbyMw };
    });
    spreadReserves(t, levers);
    const movable = [...levers, ...freeLevers(grid, schedule, t)];
    for (const { row, lowMw, highMw } of movable) row[t] = Math.max(Math.min(row[t], highMw), lowMw);
    let rounds = 0;
    do pull(injections, network, t, () => [movable, ...reliefLevers(grid, schedule, t)]);
    while (++rounds < MOST_LOSS_ROUNDS && followFlows(network, t) > IMBALANCE_MW);
  });
  return schedule;
}

/** Gives a function that sets each loss of a step to its curve, and returns how far they moved in all. */
function lossFollower({ buses, lines, losses }: Case, { lossMw }: Schedule, injections: Injection[]) {
  const lineOf = losses.map((loss) => lines.findIndex(({ name }) => name === loss.name));
  return (network: Network, t: number): number => {
    if (losses.length === 0) return 0;
    const injectionMw = new Float64Array(buses.length);
    for (const { bus, values, factor } of injections) injectionMw[bus] += factor * values[t];
    const flowMw = network.flows(injectionMw);
    return losses.reduce((movedMw, loss, at) => {
      const beforeMw = lossMw[at][t];
      lossMw[at][t] = lossAt(loss, flowMw[lineOf[at]]);
      return movedMw + Math.abs(lossMw[at][t] - beforeMw);
    }, 0);
  };
}

/** By step: the outputs from which the rest of the commitment can still be kept. */
function reachableBand(unit: ThermalUnit, on: number[]): { lowMw: number; highMw: number }[] {
  const band = on.map((status, t) => ({ lowMw: status * minMw(unit, t), highMw: status * maxMw(unit, t) }));
  for (let t = on.length - 2; t >= 0; t--) {
    if (!on[t] || isTripped(unit, t + 1)) continue;
    band[t].highMw = Math.min(band[t].highMw, on[t + 1] ? band[t + 1].highMw + unit.rampDownMw : unit.shutdownLimitMw);
    if (on[t + 1]) band[t].lowMw = Math.max(band[t].lowMw, band[t + 1].lowMw - unit.rampUpMw);
  }
  return band;
}

/** The outputs that no other step constrains. */
function freeLevers(grid: Case, schedule: Schedule, t: number): Lever[] {
  return RESOURCES.flatMap(({ list, freeOutput }) =>
    freeOutput
      ? elementsOf(grid, { list }).map((element, index) => ({
          row: schedule[freeOutput.field][index],
          sign: 1,
          ...freeOutput.range(element, t),
        }))
      : [],
  );
}

/** In order of use: undo shedding or spilling, then shed, then spill. */
function reliefLevers(grid: Case, { shedMw, surplusMw }: Schedule, t: number): Lever[][] {
  const levers = (table: number[][], sign: number, lowMw: (bus: number) => number, highMw: (bus: number) => number) =>
    table.map((row, bus) => ({ row, bus, sign, lowMw: lowMw(bus), highMw: highMw(bus) }));
  return [
    levers(
      surplusMw,
      -1,
      () => 0,
      (bus) => surplusMw[bus][t],
    ),
    levers(
      shedMw,
      1,
      () => 0,
      (bus) => Math.max(grid.buses[bus].loadMw[t], 0),
    ),
    levers(
      surplusMw,
      -1,
      () => 0,
      () => 1e9,
    ),
  ];
}

/** Pulls each tier of levers pro rata until every island balances. Returns the largest imbalance that it began with. */
function pull(
  injections: Injection[],
  { islandOf, islandCount }: Network,
  t: number,
  tiersOf: () => Lever[][],
): number {
  const surplusMw = new Float64Array(islandCount);
  for (const { bus, values, factor } of injections) surplusMw[islandOf[bus]] += factor * values[t];
  const largestMw = surplusMw.reduce((most, mw) => Math.max(most, Math.abs(mw)), 0);
  for (const levers of largestMw > IMBALANCE_MW ? tiersOf() : []) {
    const rises = ({ sign, bus }: Lever) => sign * surplusMw[islandOf[bus]] < 0;
    const moves = levers.map((lever) => (rises(lever) ? lever.highMw : lever.lowMw) - lever.row[t]);
    const roomMw = new Float64Array(islandCount);
    for (const [i, { bus }] of levers.entries()) roomMw[islandOf[bus]] += Math.abs(moves[i]);
    const shares = surplusMw.map((mw, island) =>
      Math.abs(mw) > IMBALANCE_MW ? Math.min(Math.abs(mw) / roomMw[island], 1) : 0,
    );
    for (const [i, { row, bus, sign }] of levers.entries()) {
      row[t] += shares[islandOf[bus]] * moves[i];
      surplusMw[islandOf[bus]] += sign * shares[islandOf[bus]] * moves[i];
    }
  }
  return largestMw;
}
