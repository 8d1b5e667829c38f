import { TUNING } from '../admm/tuning.ts';
import { sum } from '../admm/vectors.ts';
import { readRecord } from '../coordinator/outcome.ts';
import { NoScheduleError } from '../errors.ts';
import type { Case, Partition } from '../grid/case.ts';
import { skippedContingencies } from '../grid/loading.ts';
import { type Network, networksByStep } from '../grid/network.ts';
import type { Table } from '../grid/schedule.ts';
import type { PriceQuality, RowPrices, Solution, Summary } from '../grid/solution.ts';
import { truePrices, trueRows, weightedRow } from '../grid/weighted.ts';
import { closeBalance } from '../model/rescue.ts';
import { noScheduleError, statusOf } from '../protocol/agreed.ts';
import type { Ports } from '../protocol/ports.ts';
import { regionTraces } from '../region/history.ts';
import { agreedPart, type Part, regionSummary } from '../region/part.ts';
import { type RegionState, regionReader } from '../region/state.ts';
import { gapOf, gapWarnings } from '../results/gap.ts';
import { paperWarnings } from '../results/paper.ts';
import { priceWarnings } from '../results/price-quality.ts';
import { scenarioCosts, verdictOn } from '../results/verdict.ts';
import type { Verdict } from '../verify/check.ts';
import { mergeSchedules, type PricedSchedule } from './merge.ts';
import { asSolved, type Problem, STUDY_SPLIT } from './problem.ts';
import { rescue, roughBound, roughSchedule } from './rescue.ts';
import { gathered } from './spread.ts';

type RunRecord = Awaited<ReturnType<typeof readRecord>>;
type Checked = PricedSchedule & {
  verdict: Verdict;
  rowPrices?: RowPrices;
  priceQuality: PriceQuality;
  warnings: string[];
};

interface Gathering extends RunRecord {
  grid: Case;
  partition: Partition;
  networks: Network[];
  states: (RegionState | undefined)[];
}

/** Merges the regions' parts of the best schedule, has the checker judge it, and sums up the run. It writes nothing. */
export async function finish(
  runId: string,
  problem: Problem,
  ports: Pick<Ports, 'store' | 'cache' | 'now'>,
): Promise<Solution> {
  const record = await readRecord(runId, ports);
  const { terms, ledger, decision } = record;
  const spread = asSolved(problem);
  const { grid, partition } = spread;
  const states = await regionReader(runId, ports).each('state', [...partition.keys()]);
  const gathering = { ...record, grid, partition, states, networks: networksByStep(grid) };
  const { verdict, warnings, priceQuality, ...found } =
    cheaperIfHurried(gathering, await agreed(runId, gathering, ports)) ?? unagreed(gathering);

  const { cost } = verdict;
  const lowerBound = withinRounding(boundOf(grid, ledger.lowerBound, found.prices), cost);
  const seconds = (ports.now() - terms.startedAtMs) / 1000;
  const regions = partition.map(({ name }, r) => regionSummary(name, states[r], seconds));
  const iterations = regions.map((region) => region.iterations);
  const ending = { stoppedBy: decision.stoppedBy, gap: gapOf(cost, lowerBound), regions };
  const summary: Summary = {
    formatVersion: 1,
    status: statusOf(decision.stoppedBy),
    ...ending,
    ...(partition[0].automatic && { automaticRegions: true }),
    cost,
    lowerBound,
    ...scenarioCosts(grid, verdict),
    priceQuality,
    ...(ledger.paper && { paper: ledger.paper }),
    seconds,
    settings: terms.settings,
    asynchrony: Math.min(...iterations) / Math.max(...iterations, 1),
    warnings: [
      ...grid.warnings,
      ...skippedContingencies(grid, gathering.networks),
      ...warnings,
      ...verdict.warnings,
      ...paperWarnings({ settings: terms.settings, paper: ledger.paper }, partition.length),
      ...priceWarnings({ priceQuality }),
      ...gapWarnings({ ...ending, cost, lowerBound }),
    ],
    ...(problem.amendments ?? { outages: [], softenedReserves: [] }),
  };
  return {
    ...gathered(spread, found),
    relaxedOn: problem.refinable ? relaxedStatuses(grid, partition, states) : undefined,
    summary,
    trace: {
      regionBuses: partition.map(({ buses }) => buses.flatMap((bus) => problem.grid.buses[bus]?.name ?? [])),
      convergence: ledger.convergence,
      searches: ledger.search.records,
      ...regionTraces(states, terms.startedAtMs),
    },
  };
}

/** Where power is free, the prices found only come near zero, and prove less than zero itself does. */
function boundOf(grid: Case, proven: number | null, prices: Table): number {
  const bound = proven ?? roughBound(grid, prices);
  return bound < 0 ? Math.max(bound, roughBound(grid, [grid.balancePenalty.map(() => 0)])) : bound;
}

function relaxedStatuses(
  { thermal, steps }: Case,
  partition: Partition,
  states: Gathering['states'],
): Table | undefined {
  const table: Table = [];
  for (const [region, { buses }] of partition.entries()) {
    const [own, statuses] = [new Set(buses), states[region]?.relaxed?.status];
    if (!statuses) return undefined;
    for (const [at, g] of thermal.flatMap(({ bus }, unit) => (own.has(bus) ? [unit] : [])).entries()) {
      table[g] = [...statuses.subarray(at * steps, (at + 1) * steps)];
    }
  }
  return table;
}

async function agreed(
  runId: string,
  gathering: Gathering,
  ports: Pick<Ports, 'store' | 'cache'>,
): Promise<Checked | undefined> {
  const { grid, partition, networks, states, decision } = gathering;
  const { agreement, silent } = decision;
  if (!agreement) return undefined;
  const parts = await Promise.all(
    states.flatMap((state, r) => (state ? [agreedPart(runId, r, state, agreement, ports)] : [])),
  );
  const merged = mergeSchedules(grid, partition, parts, STUDY_SPLIT);
  closeBalance(grid, networks, merged.schedule);
  const verdict = verdictOn(grid, merged.schedule);
  if (!verdict.valid)
    throw new NoScheduleError(`The checker refused the regions' schedule: ${verdict.violations[0].message}`, 'failed');
  const warnings = silent.map(
    (r) => `Region ${JSON.stringify(partition[r].name)} fell silent, so this is the last schedule that it approved.`,
  );
  return {
    ...merged,
    verdict,
    warnings,
    priceQuality: agreement.priceQuality,
    rowPrices: rowPricesOf(gathering, parts, merged),
  };
}

/** Regions that ran out of time close their balance by shedding, where rounding every status up may cost less. */
function cheaperIfHurried({ grid, networks, decision }: Gathering, found?: Checked): Checked | undefined {
  if (!found || statusOf(decision.stoppedBy) !== 'time-limit') return found;
  const relief = found.schedule.shedMw.concat(found.schedule.surplusMw);
  const penalties = sum(relief.map((row) => sum(weightedRow(grid, row).map((mw, t) => mw * grid.balancePenalty[t]))));
  const sheds = penalties > TUNING.rescuedShare * Math.abs(found.verdict.cost);
  const rescued = sheds ? rescue(grid, networks, found) : undefined;
  return rescued && rescued.verdict.cost < found.verdict.cost ? { ...found, ...rescued, ...RESCUED } : found;
}

const RESCUED: Pick<Checked, 'warnings' | 'priceQuality'> = {
  warnings: ['No schedule was settled on, so statuses were rounded and outputs moved pro rata.'],
  priceQuality: 'rough',
};

function unagreed({ grid, partition, networks, states, decision, best }: Gathering): Checked {
  const error = noScheduleError(
    decision,
    partition.map(({ name }) => name),
  );
  if (decision.silent.length > 0) throw error;
  const rough = roughSchedule(grid, partition, states, best?.agreement.ids);
  const rescued = error.status === 'infeasible' ? undefined : rescue(grid, networks, rough);
  if (rescued) return { ...rescued, ...RESCUED };
  const isWhole = rough.schedule.on.every((statuses) => statuses.every(Number.isInteger));
  const violations = states.every((state) => state?.current) ? verdictOn(grid, rough.schedule).violations : [];
  const nearest = isWhole ? violations : violations.filter(({ rule }) => /reserve|line|flow|interface/i.test(rule));
  const opening =
    error.status === 'infeasible' && partition.length === 1 ? 'No schedule can keep every rule.' : error.message;
  throw new NoScheduleError(
    [
      opening,
      ...nearest.slice(0, 3).map(({ message }, at) => (at === 0 ? `In the nearest, ${message}` : message)),
    ].join(' '),
    error.status,
  );
}

/** By name, so that they outlive a change of the case. A row of two regions' lines is left for the next run to find. */
function rowPricesOf(
  { grid, terms, decision }: Gathering,
  parts: readonly Part[],
  { prices, reservePrices }: PricedSchedule,
): RowPrices {
  const { ties } = terms.seams;
  const watchedTies = (decision.agreement?.watched ?? []).flatMap(({ subject, step, price }) => {
    if (subject.element.kind !== 'tie' || subject.flows.length > 0) return [];
    const [line, lost] = subject.ties.map(({ tie }) => ties[tie].name);
    return [{ line, ...(lost === undefined ? {} : { lost }), step, price: 0 - price }];
  });
  const meanPrice = (t: number) => prices.reduce((sum, bus) => sum + bus[t], 0) / prices.length;
  const energy = ties.length > 0 ? decision.agreement?.energyPrices : undefined;
  return {
    energy: energy ? truePrices(grid, energy) : grid.balancePenalty.map((_, t) => meanPrice(t)),
    reserves: grid.reserves.map(({ name }, reserve) => ({ name, price: reservePrices[reserve] })),
    lines: [...parts.flatMap(({ watched }) => watched), ...trueRows(grid, watchedTies)],
  };
}

/** A bound that passes the cost by solver tolerance alone is the cost. Any more would be a fault, and is left to show. */
const withinRounding = (bound: number, cost: number) =>
  bound - cost < 1e-6 * Math.abs(cost) + 1e-4 ? Math.min(bound, cost) : bound;
