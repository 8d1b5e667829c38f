import type { Case, Partition } from '../grid/case.ts';
import type { Network } from '../grid/network.ts';
import type { Table } from '../grid/schedule.ts';
import { scheduleFrom } from '../model/assembly.ts';
import { boundTerm } from '../model/bound.ts';
import { cutRegion, type Dispatch, isWhole } from '../model/region.ts';
import { rescued } from '../model/rescue.ts';
import { type RegionState, solvedAt } from '../region/state.ts';
import { checkSchedule, type Verdict } from '../verify/check.ts';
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
      own.balancePenalty.map((_, t) => prices[(t * prices.length) / own.steps + point] ?? 0);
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
  const candidates = [0.01, -1]
    .map((threshold) => rescued(grid, networks, rough.schedule, threshold))
    .map((schedule) => ({ schedule, verdict: checkSchedule(intact, schedule) }))
    .filter(({ verdict }) => verdict.valid)
    .sort((a, b) => a.verdict.cost - b.verdict.cost);
  for (const { schedule, verdict: intactVerdict } of candidates) {
    const verdict = grid.contingencies.length > 0 ? checkSchedule(grid, schedule) : intactVerdict;
    if (verdict.valid) return { ...rough, schedule, verdict };
  }
  return undefined;
}

/** For a run cut off before the regions gave their terms: the bound at one price a step, the mean over the buses. */
export function roughBound(grid: Case, prices: Table): number {
  const region = cutRegion(grid, { name: '', buses: [...grid.buses.keys()] });
  const uniform = grid.balancePenalty.flatMap((penalty, t) => {
    const price = Math.max(prices.reduce((sum, bus) => sum + bus[t], 0) / prices.length, -penalty);
    return [...grid.buses.map(() => price), ...grid.reserves.map(() => 0)];
  });
  return boundTerm(region, Float64Array.from(uniform));
}
