/** A party's cost alone: the optimum of its own file, with every tie open. */

import { sum } from '../admm/vectors.ts';
import { NoScheduleError } from '../errors.ts';
import { easeUnits } from '../grid/amend.ts';
import type { Case } from '../grid/case.ts';
import { DEFAULT_SETTINGS } from '../grid/default-settings.ts';
import { type OwnGrid, ownTies } from '../grid/public-grid.ts';
import { expected } from '../grid/scenarios.ts';
import type { Settings, Solution } from '../grid/solution.ts';
import { meanCase } from '../grid/stack.ts';
import { type GridState, initialStateOf, withState } from '../grid/state.ts';
import { withAttainableLimits } from '../operations/problem.ts';
import { plannedBy } from '../operations/rolling.ts';
import { advance } from '../operations/state.ts';
import { HOUR_MS } from '../operations/time.ts';
import { mapSchedule } from '../resources/schedule-tables.ts';
import { verdictOn } from '../results/verdict.ts';
import type { Problem } from '../study/problem.ts';
import { defaultPartition } from '../study/regions.ts';
import type { Verdict } from '../verify/check.ts';
import { charge } from './market.ts';
import type { AloneCourse } from './statement.ts';
import { contractedMw, type PoolGrid, reserveShare } from './terms.ts';

/** One party, with the outages of the run applied on both sides. */
export interface Seat {
  pool: PoolGrid;
  party: number;
  own: OwnGrid;
}

/** It holds its share of each pooled reserve, and keeps its contracts. A hard reserve yields, at the balance penalty. */
export function aloneGrid({ pool, party, own }: Seat): Case {
  const { tiedBuses, ...grid } = own.grid;
  const penalty = Math.max(...grid.balancePenalty);
  const reserves = grid.reserves.map((reserve, at) => {
    const pooled = pool.grid.reserves[own.pooled.indexOf(at)];
    return {
      ...reserve,
      amountMw: pooled
        ? pooled.amountMw.map((mw) => reserveShare(pool, own.pooled.indexOf(at), party) * mw)
        : reserve.amountMw,
      shortfallPenalty: (pooled ?? reserve).shortfallPenalty.map((soft) => (soft === Infinity ? penalty : soft)),
    };
  });
  const buses = [...grid.buses];
  for (const { tie, end, isSource } of ownTies(pool, party)) {
    const { soldMw, boughtMw } = contractedMw(pool, tie);
    const bus = buses[own.boundary[end]];
    buses[own.boundary[end]] = {
      ...bus,
      loadMw: bus.loadMw.map((mw, t) => mw + (isSource ? soldMw[t] : -boughtMw[t])),
    };
  }
  return { ...grid, buses, reserves };
}

/** By step, and with scenarios as expected. */
export interface AloneCosts {
  costs: number[];
  penalties: number[];
  gap: number | null;
}

export const followedBy = (before: AloneCosts, next: AloneCosts, steps?: number): AloneCosts => ({
  costs: [...before.costs, ...next.costs.slice(0, steps)],
  penalties: [...before.penalties, ...next.penalties.slice(0, steps)],
  gap: before.gap === null || next.gap === null ? null : Math.max(before.gap, next.gap),
});

/** `states` are how its units stand at the start of each hour, and at the end. */
export type AloneRun = (AloneCosts & { states: GridState[] }) | { failure: string };

export type Solve = (problem: Problem) => Promise<Solution>;

/** To the pool's `gap` and time limit, from the file's own state or from this one. */
export async function runAlone(seat: Seat, settings: Settings, solve: Solve, state?: GridState): Promise<AloneRun> {
  const { gap, contingencies, timeLimitSeconds, seed } = settings;
  const given = aloneGrid(seat);
  const problem = withAttainableLimits({
    grid: state ? easeUnits(withState(given, state), () => true) : given,
    partition: defaultPartition(given),
    settings: { ...DEFAULT_SETTINGS, gap, searchGap: gap, contingencies, timeLimitSeconds, seed },
  });
  const { grid } = problem;
  try {
    const { schedule, summary } = await solve(problem);
    const verdict = verdictOn(grid, schedule);
    const carrying = dcTieCosts(seat);
    return {
      costs: expected(
        grid,
        verdict.stepCosts.map((cost, t) => cost + carrying[t]),
      ),
      penalties: expected(grid, penaltiesOf(grid, schedule, verdict)),
      gap: summary.gap,
      states: statesByHour(
        meanCase(grid),
        mapSchedule(schedule, (row) => expected(grid, row)),
      ),
    };
  } catch (error) {
    if (error instanceof NoScheduleError) return { failure: error.message };
    throw error;
  }
}

/** By step. The source of a DC tie bears its cost, alone too for what its contracts send. */
function dcTieCosts({ pool, party }: Seat): number[] {
  const { lines, dcLines, balancePenalty } = pool.grid;
  const rows = ownTies(pool, party)
    .filter(({ tie, isSource }) => isSource && tie >= lines.length)
    .map(({ tie }) => contractedMw(pool, tie).flowMw.map((mw, t) => mw * dcLines[tie - lines.length].cost[t]));
  return balancePenalty.map((_, t) => sum(rows.map((row) => row[t])));
}

/** An energy limit's penalty is left out, since a contract's is money that is really paid. */
function penaltiesOf(grid: Case, { shedMw, surplusMw }: Solution['schedule'], verdict: Verdict): number[] {
  return grid.balancePenalty.map(
    (penalty, t) =>
      penalty * sum(shedMw.map((row, bus) => row[t] + surplusMw[bus][t])) +
      sum(grid.reserves.map((one, at) => charge(verdict.shortfallMw[at][t], one.shortfallPenalty[t]))) +
      sum(grid.lines.map((one, at) => charge(verdict.overflowMw[at][t], one.overflowPenalty[t]))) +
      sum(grid.interfaces.map((one, at) => charge(verdict.interfaceOverflowMw[at][t], one.overflowPenalty[t]))),
  );
}

function statesByHour(grid: Case, schedule: Solution['schedule']): GridState[] {
  const hourSteps = 60 / grid.stepMinutes;
  const planned = { ...plannedBy(grid, schedule, (step) => step), isOut: () => false, measurements: [] };
  const states = [initialStateOf(grid)];
  for (let fromStep = 0; Number.isInteger(hourSteps) && fromStep + hourSteps <= grid.steps; fromStep += hourSteps)
    states.push(advance(grid, states[states.length - 1], { ...planned, fromStep, untilStep: fromStep + hourSteps }));
  return states;
}

/** Undefined where the last plan alone does not reach. The party then starts again from how its units really stand. */
export const aloneStateAt = (course: AloneCourse | undefined, fromMs: number): GridState | undefined =>
  course?.states[(fromMs - Date.parse(course.from)) / HOUR_MS];
