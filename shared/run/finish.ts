import { NoScheduleError } from '../errors.ts';
import type { Case, Partition } from '../grid/case.ts';
import { skippedContingencies } from '../grid/loading.ts';
import { networksByStep } from '../grid/network.ts';
import type { Table } from '../grid/schedule.ts';
import type { RegionSummary, Solution, Summary } from '../grid/solution.ts';
import { boundTerm } from '../model/bound.ts';
import { cutRegion } from '../model/region.ts';
import { allRegions } from './control.ts';
import { bestValid } from './final-schedule.ts';
import type { Ports, Problem } from './ports.ts';
import { asSolved } from './prepare.ts';
import type { RegionState } from './records.ts';
import { RunStore } from './run-store.ts';

/** Gathers the regions' parts of the best schedule, has the checker judge it, and sums up the run. */
export async function finish(runId: string, problem: Problem, ports: Ports): Promise<Solution> {
  const run = new RunStore(runId, ports);
  const [terms, ledger, [best]] = await Promise.all([run.terms(), run.get('ledger'), run.find([['prices']])]);
  if (ledger.failure)
    throw new NoScheduleError(ledger.failure.message, ledger.failure.infeasible ? 'infeasible' : 'failed');
  const states = await run.each('state', allRegions(terms));
  const { grid, partition } = asSolved(problem);
  const networks = networksByStep(grid);
  const checked = bestValid(grid, partition, networks, ledger, states);
  const { cost } = checked.verdict;

  const { silent, lowerBound } = ledger.control;
  const prices = best
    ? grid.buses.map((_, bus) => best.byBus.map((step) => step[bus]))
    : lastPrices(grid, partition, states);
  const bound = withinRounding(lowerBound ?? roughBound(grid, partition, prices), cost);
  const seconds = (ports.now() - terms.startedAtMs) / 1000;
  const regions = states.map((state, r) => regionSummary(terms.regions[r].name, state, seconds));
  const iterations = regions.map((region) => region.iterations);
  const summary: Summary = {
    formatVersion: 1,
    status: silent.length > 0 ? 'degraded' : ledger.cutShort ? 'time-limit' : 'converged',
    cost,
    lowerBound: bound,
    seconds,
    regions,
    settings: terms.settings,
    gap: (cost - bound) / (Math.abs(cost) || 1),
    asynchrony: Math.min(...iterations) / Math.max(...iterations, 1),
    warnings: [
      ...grid.warnings,
      ...skippedContingencies(grid, networks),
      ...silent.map(
        (r) => `Region ${JSON.stringify(terms.regions[r].name)} fell silent, and is held at its last valid schedule.`,
      ),
      ...(checked.rescued
        ? ['The regions did not settle, so outputs were moved pro rata to balance. Prices are rough.']
        : []),
      ...checked.verdict.warnings,
    ],
    ...(problem.amendments ?? { outages: [], softenedReserves: [] }),
  };
  const fromStart = (ms: number) => Math.round(ms - terms.startedAtMs) / 1000;
  return {
    schedule: checked.schedule,
    prices,
    rowPrices: best?.rows,
    summary,
    trace: {
      regionBuses: partition.map(({ buses }) => buses.map((bus) => grid.buses[bus].name)),
      convergence: ledger.convergence,
      timeline: states.map(({ spells }) => spells.map(([startMs, endMs]) => [fromStart(startMs), fromStart(endMs)])),
    },
  };
}

/** For a run cut off before the regions gave their terms: the bound at one price a step, the mean over the buses. */
function roughBound(grid: Case, partition: Partition, prices: Table): number {
  const uniform = grid.balancePenalty.map((penalty, t) =>
    Math.max(prices.reduce((sum, bus) => sum + bus[t], 0) / prices.length, -penalty),
  );
  return partition.reduce((sum, part) => {
    const region = cutRegion(grid, part);
    const step = (price: number) => [...region.buses.map(() => price), ...grid.reserves.map(() => 0)];
    return sum + boundTerm(region, Float64Array.from(uniform.flatMap(step)));
  }, 0);
}

/** A bound that passes the cost by solver tolerance alone is the cost. Any more would be a fault, and is left to show. */
const withinRounding = (bound: number, cost: number) =>
  bound - cost < 1e-6 * Math.abs(cost) + 1e-4 ? Math.min(bound, cost) : bound;

function regionSummary(name: string, state: RegionState, seconds: number): RegionSummary {
  const computeSeconds = state.spells.reduce((sum, [startMs, endMs]) => sum + endMs - startMs, 0) / 1000;
  const communicationSeconds = state.communicationMs / 1000;
  const idleSeconds = Math.max(seconds - computeSeconds - communicationSeconds, 0);
  return { name, iterations: state.publication.iterations, computeSeconds, communicationSeconds, idleSeconds };
}

/** By bus: the prices that its region last used. */
function lastPrices(grid: Case, partition: Partition, states: RegionState[]): Table {
  const table: Table = [];
  partition.forEach(({ buses }, r) => {
    const { prices } = states[r].iterate;
    for (const [j, bus] of buses.entries()) {
      table[bus] = Array.from({ length: grid.steps }, (_, t) => prices[(t * prices.length) / grid.steps + j]);
    }
  });
  return table;
}
