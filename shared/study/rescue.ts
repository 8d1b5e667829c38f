import type { Case, Partition } from '../grid/case.ts';
import type { Network } from '../grid/network.ts';
import { probabilityAt } from '../grid/scenarios.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { truePrices, weightedCase } from '../grid/weighted.ts';
import { scheduleFrom } from '../model/assembly.ts';
import { boundTerm } from '../model/bound.ts';
import { cutRegion, type Dispatch, isWhole, pointCount } from '../model/region.ts';
import { closeBalance, rescued } from '../model/rescue.ts';
import { type RegionState, solvedAt } from '../region/state.ts';
import { verdictOn } from '../results/verdict.ts';
import type { Verdict } from '../verify/check.ts';
import { mergeSchedules, type PricedSchedule } from './merge.ts';
import { STUDY_SPLIT } from './problem.ts';
import { splitCase } from './split.ts';

/** Where the regions stood when a run ended with no agreement: at these iterations, or else their last. */
export function roughSchedule(
  grid: Case,
  partition: Partition,
  states: readonly (RegionState | undefined)[],
  ids?: number[],
): PricedSchedule {
  const parts = splitCase(grid, partition, STUDY_SPLIT).parties.map(({ grid: own }, region) => {
    const state = states[region];
    const last = state && (solvedAt(state, ids?.[region]) ?? state.current);
    const dispatch = last?.id && storageIsDecided(last.dispatch) ? last.dispatch : undefined;
    const prices = state?.iterate.prices ?? [];
    const atPoint = (point: number) =>
      truePrices(
        own,
        own.balancePenalty.map((_, t) => prices[(t * prices.length) / own.steps + point] ?? 0),
      );
    return {
      schedule: scheduleFrom(own, [{ name: '', buses: [...own.buses.keys()] }], [dispatch]),
      prices: own.buses.map((_, bus) => atPoint(bus)),
      reservePrices: own.reserves.map((_, reserve) => atPoint(own.buses.length + reserve)),
    };
  });
  return mergeSchedules(grid, partition, parts, STUDY_SPLIT);
}

const storageIsDecided = ({ status, thermalMw }: Dispatch) => status.subarray(thermalMw.length).every(isWhole);

/**
 * The last resort of someone who holds the whole case: statuses rounded up and outputs moved pro rata, with no solver
 * and reading no cost. Undefined if even that breaks a rule.
 */
export function rescue(
  grid: Case,
  networks: Network[],
  rough: PricedSchedule,
): (PricedSchedule & { verdict: Verdict }) | undefined {
  // Contingencies take most of a check's time, so they are left out of the choice.
  const intact = { ...grid, contingencies: [] };
  const judged = (schedule: Schedule) => ({ schedule, verdict: verdictOn(intact, schedule) });
  const tried = [judged(rescued(grid, networks, rough.schedule, 0.01))];
  // One that was cut off while it settled may lack only its last audit.
  if (rough.schedule.on.every((statuses) => statuses.every(isWhole))) {
    const schedule = structuredClone(rough.schedule);
    closeBalance(grid, networks, schedule);
    tried.push(judged(schedule));
  }
  const isServed = ({ schedule, verdict }: (typeof tried)[number]) =>
    verdict.valid && schedule.shedMw.every((row) => row.every((mw) => mw < 1e-3));
  if (!tried.some(isServed)) tried.push(judged(rescued(grid, networks, rough.schedule, -1)));
  const candidates = tried.filter(({ verdict }) => verdict.valid).sort((a, b) => a.verdict.cost - b.verdict.cost);
  for (const { schedule, verdict: intactVerdict } of candidates) {
    const verdict = grid.contingencies.length > 0 ? verdictOn(grid, schedule) : intactVerdict;
    if (verdict.valid) return { ...rough, schedule, verdict };
  }
  return undefined;
}

/** For a run cut off before the regions gave their terms: the bound at one price a step, the mean over the buses. */
export function roughBound(grid: Case, prices: Table): number {
  const region = cutRegion(weightedCase(grid), { name: '', buses: [...grid.buses.keys()] });
  const uniform = grid.balancePenalty.flatMap((penalty, t) => {
    const price = Math.max(prices.reduce((sum, bus) => sum + bus[t], 0) / prices.length, -penalty);
    return new Array<number>(pointCount(region)).fill(0).fill(price * probabilityAt(grid, t), 0, grid.buses.length);
  });
  return boundTerm(region, Float64Array.from(uniform));
}
