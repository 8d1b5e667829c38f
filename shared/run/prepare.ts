import { Coupling } from '../admm/coupling.ts';
import { overviewOf } from '../admm/overview.ts';
import { drawPlan } from '../admm/plan.ts';
import { startingWeights } from '../admm/weights.ts';
import type { Case, Partition } from '../grid/case.ts';
import { rejectInfeasible } from '../model/diagnosis.ts';
import { cutRegion } from '../model/region.ts';
import { seededRandom, shuffled } from '../random.ts';
import { firstControl } from './control.ts';
import type { Limits, Ports, Problem } from './ports.ts';
import { type Ledger, type Publication, RECORDS_VERSION, RELAXED, type RegionState, type Terms } from './records.ts';
import { storeDrawing } from './redraw.ts';
import { reportOf } from './report.ts';
import { RunStore } from './run-store.ts';
import { startingPoint } from './starting-point.ts';

/** The case and the regions that a run really solves. */
export function asSolved({ grid, partition, settings }: Problem): { grid: Case; partition: Partition } {
  return {
    grid: settings.contingencies === 'off' ? { ...grid, contingencies: [] } : grid,
    partition: settings.mode === 'central' ? [{ name: 'central', buses: grid.buses.map((_, bus) => bus) }] : partition,
  };
}

/** Gives each region its own part of the case and the monitor its overview, then starts the chains. */
export async function prepare(runId: string, problem: Problem, ports: Ports, limits: Limits): Promise<void> {
  const startedAtMs = ports.now();
  const { grid, partition } = asSolved(problem);
  const { settings } = problem;
  rejectInfeasible(grid);
  const wired = settings.coupling === 'tie-line' && partition.length > 1;
  const regions = partition.map((region) => cutRegion(grid, region, wired));
  const coupling = new Coupling(overviewOf(grid, partition, regions), settings);
  const start = startingPoint(coupling, grid, regions, wired, problem.warmStart);
  const standings = start.regions.map(({ pointMw, prices }, r) => {
    return { pointMw, prices, weights: startingWeights(coupling.nominalWeights[r], grid.steps) };
  });
  const drawing = drawPlan(coupling, 1, start.entries, standings);

  const indices = partition.map((_, r) => r);
  const slow = shuffled(indices, seededRandom(settings.seed)).slice(0, Math.floor(indices.length / 2));
  const terms: Terms = {
    formatVersion: RECORDS_VERSION,
    settings,
    limits,
    startedAtMs,
    deadlineMs: startedAtMs + solvingMs(grid, settings.timeLimitSeconds),
    priceScale: coupling.overview.priceScale,
    warm: problem.warmStart !== undefined,
    costScale: coupling.overview.priceScale * coupling.overview.meanLoadMw * grid.steps,
    regions: partition.map(({ name }, r) => ({
      name,
      delayMs: slow.includes(r) ? 1000 * settings.slowHalfSeconds : 0,
      influence: coupling.capacityShare(r) + 1 / partition.length,
    })),
  };
  const run = new RunStore(runId, ports);
  await Promise.all([
    run.put(['terms'], 0, terms),
    run.put(['overview'], 0, coupling.overview),
    run.put(['ledger'], 1, firstLedger(terms)),
    storeDrawing(run, drawing),
    ...regions.flatMap((region, r) => {
      const { pointMw, prices, guess } = start.regions[r];
      const state: RegionState = {
        publication: firstPublication(terms),
        iterate: { pointMw, prices, marginalCosts: prices },
        current: guess && { id: 0, dispatch: guess },
        spells: [],
        communicationMs: 0,
      };
      return [
        run.put(['region', r], 0, region),
        run.put(['state', r], 0, state),
        run.put(['report', r], 0, reportOf(region, state)),
        run.put(['publication', r], 0, state.publication),
      ];
    }),
  ]);
  await run.derived('coupling', async () => coupling);
  await run.put(['control'], 1, firstControl(partition.length));
  await ports.queue.send(
    terms.regions.map(({ delayMs }, region) => ({ message: { runId, region, sequence: 1 }, delayMs })),
  );
}

/** The time limit, less an estimate of what checking and writing the result take, which on a large grid is seconds. */
function solvingMs({ buses, lines, contingencies, steps }: Case, limitSeconds: number): number {
  const finishingMs = 3e-3 * (buses.length + lines.length) * steps + 4e-5 * lines.length * contingencies.length;
  return Math.max(1000 * limitSeconds - finishingMs, 250 * limitSeconds);
}

function firstPublication({ regions, startedAtMs }: Terms): Publication {
  return {
    sequence: 0,
    iterations: 0,
    epoch: 0,
    sweep: 0,
    order: RELAXED,
    turnId: 0,
    revision: 0,
    changeMw: 0,
    atMs: startedAtMs,
    parked: false,
    seen: regions.map(() => 0),
  };
}

function firstLedger({ regions, startedAtMs, deadlineMs }: Terms): Ledger {
  return {
    phaseEpochs: 0,
    epochs: 0,
    rounds: 0,
    idleRounds: 0,
    retries: 0,
    repaired: [],
    levels: [],
    relaxedLevels: [],
    convergence: [],
    control: firstControl(regions.length),
    epochStart: regions.map(() => 0),
    owed: regions.map(() => null),
    budget: { fromMs: startedAtMs, untilMs: deadlineMs, interrupted: false },
    cutShort: false,
  };
}
