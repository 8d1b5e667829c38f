import { NoScheduleError } from '../errors.ts';
import type { Case } from '../grid/case.ts';
import type { Schedule } from '../grid/schedule.ts';
import type {
  Amendments,
  IterationRecord,
  RegionSummary,
  RowPrices,
  Solution,
  Summary,
  Trace,
} from '../grid/solution.ts';
import { mapSchedule } from '../resources/schedule-tables.ts';
import { priceWarnings } from '../results/price-quality.ts';
import { checkSchedule } from '../verify/check.ts';

const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

export function firstSteps(run: Solution, steps: number): Solution {
  const first = (values: number[]) => values.slice(0, steps);
  return {
    ...run,
    schedule: mapSchedule(run.schedule, first),
    prices: run.prices.map(first),
    reservePrices: run.reservePrices?.map(first),
  };
}

export function keptSchedule(runs: readonly Solution[], keptSteps: number): Schedule {
  return mapSchedule(runs[0].schedule, (_, pick) => runs.flatMap((run) => pick(run.schedule).slice(0, keptSteps)));
}

/** What any of its runs softened is soft for the whole of a replay. */
export function replayAmendments(grid: Case, runs: readonly Solution[]): Omit<Amendments, 'outages'> {
  const inAny = (key: 'softenedReserves' | 'softenedLimits') => [
    ...new Set(runs.flatMap(({ summary }) => summary[key] ?? [])),
  ];
  return {
    softenedReserves: inAny('softenedReserves'),
    ...(inAny('softenedLimits').length > 0 && { softenedLimits: inAny('softenedLimits') }),
    ...((grid.energyLimits.length > 0 || grid.storage.some(({ cyclic }) => cyclic)) && { openCycles: true }),
    ...(grid.scenarios && { meanOfScenarios: true }),
  };
}

/** The first steps of consecutive runs as one checked solution for `grid`, at its true cost. */
export function stitch(grid: Case, runs: readonly Solution[], known: Amendments & Pick<Summary, 'settings'>): Solution {
  const keptSteps = grid.steps / runs.length;
  const joined = (pick: (run: Solution) => number[]) => runs.flatMap((run) => pick(run).slice(0, keptSteps));
  const schedule = keptSchedule(runs, keptSteps);
  const { valid, cost, violations, warnings } = checkSchedule(grid, schedule);
  if (!valid) throw new NoScheduleError(`The kept hours break a rule: ${violations[0].message}`, 'infeasible');
  const regions = runs[0].summary.regions.map((_, region) => totalOf(runs.map((run) => run.summary.regions[region])));
  const iterations = regions.map((region) => region.iterations);
  const hasStatus = (status: Summary['status']) => runs.some((run) => run.summary.status === status);
  const priceQuality = runs.every((run) => run.summary.priceQuality === 'exact') ? 'exact' : 'rough';
  const summary: Summary = {
    formatVersion: 1,
    status: (['degraded', 'time-limit'] as const).find(hasStatus) ?? 'converged',
    cost,
    lowerBound: null,
    gap: null,
    priceQuality,
    seconds: sum(runs.map((run) => run.summary.seconds)),
    asynchrony: Math.min(...iterations) / Math.max(1, ...iterations),
    regions,
    ...(runs[0].summary.automaticRegions && { automaticRegions: true }),
    warnings: [...grid.warnings, ...warnings, ...priceWarnings({ priceQuality })],
    ...known,
  };
  const prices = grid.buses.map((_, bus) => joined((run) => run.prices[bus]));
  const reservePrices = runs[0].reservePrices?.map((_, at) => joined((run) => run.reservePrices?.[at] ?? []));
  return {
    schedule,
    prices,
    reservePrices,
    summary,
    trace: joinTraces(runs),
    rowPrices: joinRowPrices(runs, keptSteps),
  };
}

function totalOf(parts: readonly RegionSummary[]): RegionSummary {
  const total = (key: Exclude<keyof RegionSummary, 'name'>) => sum(parts.map((part) => part[key]));
  return {
    name: parts[0].name,
    iterations: total('iterations'),
    computeSeconds: total('computeSeconds'),
    communicationSeconds: total('communicationSeconds'),
    idleSeconds: total('idleSeconds'),
  };
}

/** The runs end to end. Their costs and bounds are left out, since each is for another horizon. */
function joinTraces(runs: readonly Solution[]): Trace | undefined {
  const regionBuses = runs[0].trace?.regionBuses;
  if (!regionBuses) return undefined;
  const iterations = regionBuses.map((): IterationRecord[] => []);
  const joined: Trace = { regionBuses, convergence: [], timeline: regionBuses.map(() => []), iterations };
  let offset = 0;
  for (const { trace, summary } of runs) {
    for (const point of trace?.convergence ?? []) {
      joined.convergence.push({ ...point, seconds: offset + point.seconds, cost: null, bound: null });
    }
    for (const [region, spells] of trace?.timeline.entries() ?? []) {
      for (const [start, end] of spells) joined.timeline[region].push([offset + start, offset + end]);
    }
    for (const [region, records] of trace?.iterations?.entries() ?? []) {
      for (const [stage, seconds, ...figures] of records)
        iterations[region].push([stage, offset + seconds, ...figures]);
    }
    offset += summary.seconds;
  }
  return joined;
}

function joinRowPrices(runs: readonly Solution[], keptSteps: number): RowPrices | undefined {
  const all = runs.flatMap(({ rowPrices }) => rowPrices ?? []);
  if (all.length < runs.length) return undefined;
  const kept = (price: readonly number[] = []) => Array.from({ length: keptSteps }, (_, step) => price[step] ?? 0);
  return {
    energy: all.flatMap(({ energy }) => kept(energy)),
    reserves: all[0].reserves.map(({ name }) => ({
      name,
      price: all.flatMap(({ reserves }) => kept(reserves.find((reserve) => reserve.name === name)?.price)),
    })),
    lines: all.flatMap(({ lines }, run) =>
      lines.filter(({ step }) => step < keptSteps).map((row) => ({ ...row, step: run * keptSteps + row.step })),
    ),
  };
}
