import { least, max, mean, median, min, pairs, range, sum } from 'd3-array';
import { loadCase, loadPartition } from '../../cli/study.ts';
import type { Case } from '../../shared/grid/case.ts';
import { DEFAULT_SETTINGS } from '../../shared/grid/default-settings.ts';
import { windowOf } from '../../shared/grid/window.ts';
import { highsLoader } from '../../shared/model/highs.ts';
import { simulate } from '../../shared/operations/simulate.ts';
import type { Key } from '../../shared/protocol/ports.ts';
import type { Terms } from '../../shared/protocol/terms.ts';
import { seededRandom } from '../../shared/random.ts';
import { maxMw } from '../../shared/resources/thermal/rules.ts';
import type { ThermalUnit } from '../../shared/resources/thermal/unit.ts';
import type { Problem } from '../../shared/study/problem.ts';
import { replay } from '../../shared/study/replay.ts';
import { casePath, regionsPath } from '../data.ts';
import { commonJumpsMw, curveFromPrices, fitToCosts, SLICES, startFromRents } from '../leaks/estimates.ts';
import { noSightings, OBSERVERS, type Sightings, Watch } from '../leaks/sightings.ts';
import { type Context, type Part, shown } from '../part.ts';

const HOURS = { day: 24, week: 168 };
const HORIZON_HOURS = 12;
const SETTINGS = { ...DEFAULT_SETTINGS, contingencies: 'off', searchGap: 0.02 } as const;

/** A size counts as found within this share. */
const CLOSE = 0.02;

interface Party {
  units: ThermalUnit[];
  /** The units that its plans started, once for each start. */
  started: ThermalUnit[];
  /** By observer. */
  sightings: Sightings[];
}

/** The parties of each row's pools, which a week's row shares with its first day's. */
const watched = new Map<string, { hours: number; parties: Party[] }>();

/** Each cell is the median over the parties, for each observer in turn. */
export const leaks: Part = {
  title: `What can be estimated of a party, by: ${OBSERVERS.join(' / ')}`,
  headings: ['pools and span', 'error of its marginal costs', 'units whose size is found', 'error of its start cost'],
  items: () => ['rts-gmlc/week', 'rts-gmlc/day', '0-2/week', '0-2/day'],
  async measure(item, context) {
    const [pools, span] = item.split('/');
    const hours = HOURS[span as keyof typeof HOURS];
    if (hours === undefined) throw new Error('give a case or a range of seeds, then /day or /week');
    if ((watched.get(pools)?.hours ?? 0) < hours)
      watched.set(pools, { hours, parties: await watchAll(pools, hours, context) });
    const scores = (watched.get(pools)?.parties ?? []).map((party) => scoresOf(party, hours));
    return (['curve', 'sizes', 'start'] as const).map((measure) =>
      OBSERVERS.map((_, at) => median(scores, (score) => score[measure][at]))
        .map((share) => shown(share, () => `${Math.round(100 * (share ?? 0))}%`))
        .join(' / '),
    );
  },
};

async function watchAll(pools: string, hours: number, { judge }: Context): Promise<Party[]> {
  const [first, last = first] = pools.split('-').map(Number);
  if (Number.isNaN(first)) return watch(casePath(pools), regionsPath(pools), hours);
  const parties = [];
  for (const seed of range(first, last + 1))
    parties.push(...(await watch(judge.smallGrid(seed, '--pool'), undefined, hours)));
  return parties;
}

/** The case's day again and again, with each later day's loads scaled by 0.85 to 1.05. */
function daysOf(day: Case, hours: number): Case {
  const whole = windowOf(day, 0, ((hours + HORIZON_HOURS) * 60) / day.stepMinutes);
  const random = seededRandom(1);
  const scales = range(whole.steps / day.steps).map((at) => (at === 0 ? 1 : 0.85 + 0.2 * random()));
  const scaled = (mw: number, t: number) => mw * scales[Math.floor(t / day.steps)];
  return { ...whole, buses: whole.buses.map((bus) => ({ ...bus, loadMw: bus.loadMw.map(scaled) })) };
}

async function watch(path: string, regions: string | undefined, hours: number): Promise<Party[]> {
  const grid = daysOf(await loadCase(path, {}), hours);
  const partition = await loadPartition(grid, regions ?? 'areas');
  const seen = noSightings(partition.length);
  const started: ThermalUnit[] = [];
  const highs = highsLoader();
  const solve = async (problem: Problem) => {
    const written: { key: Key; value: unknown }[] = [];
    const observe = (access: (typeof written)[number] & { written: boolean }) =>
      access.written && access.key.shelf !== 'private' && written.push(access);
    const { solution } = await replay(problem, { highs, iterationMs: 20, observe });
    const terms = written.find(({ key }) => key.name === 'terms')?.value as Terms;
    const netLoadMw = partition.map(({ buses }) => netLoadOf(problem.grid, buses));
    const run = new Watch(terms, netLoadMw, seen);
    for (const { key, value } of written) await run.see(key, value);
    for (const [g, isOn] of solution.schedule.on.entries())
      for (const [before, now] of pairs(isOn)) if (now && !before) started.push(grid.thermal[g]);
    return solution;
  };
  await simulate(grid, { hours, horizonHours: HORIZON_HOURS, outages: [], partition, settings: SETTINGS }, solve);
  return partition.map(({ buses }, party) => ({
    units: grid.thermal.filter(({ bus }) => buses.includes(bus)),
    started: started.filter(({ bus }) => buses.includes(bus)),
    sightings: OBSERVERS.map((observer) => seen[observer][party]),
  }));
}

const netLoadOf = (grid: Case, buses: readonly number[]) =>
  range(grid.steps).map(
    (t) =>
      sum(buses, (bus) => grid.buses[bus].loadMw[t]) -
      sum(grid.profiled, ({ bus, maxMw }) => (buses.includes(bus) ? maxMw[t] : 0)),
  );

/** By slice: the party's merit order, in which a unit's first block runs to its cheapest average cost. */
function trueCurve(units: ThermalUnit[], capacityMw: number): number[] {
  const blocks = units
    .flatMap(({ curve: [{ mw, cost }] }) => {
      const best = least(range(mw.length), (at) => (mw[at] > 0 ? cost[at] / mw[at] : Infinity)) ?? 0;
      const above = range(best + 1, mw.length).map((at) => ({
        mw: mw[at] - mw[at - 1],
        price: (cost[at] - cost[at - 1]) / (mw[at] - mw[at - 1]),
      }));
      return [{ mw: mw[best], price: cost[best] / mw[best] }, ...above].filter((block) => block.mw > 0);
    })
    .sort((a, b) => a.price - b.price);
  return range(SLICES).map((slice) => {
    let leftMw = ((slice + 0.5) * capacityMw) / SLICES;
    for (const { mw, price } of blocks) {
      leftMw -= mw;
      if (leftMw <= 0) return price;
    }
    return Number.NaN;
  });
}

/** By observer. Each gets the best of all the estimates that it could make, as though it knew which that was. */
function scoresOf({ units, started, sightings }: Party, hours: number) {
  const sizesMw = units.map((unit) => maxMw(unit, 0));
  const capacityMw = sum(sizesMw);
  const curve = trueCurve(units, capacityMw);
  const startPerMw = sum(started, (unit) => unit.startups[0].cost) / sum(started, (unit) => maxMw(unit, 0));
  const curveError = (found?: number[]) => found && median(curve, (price, at) => Math.abs(found[at] / price - 1));
  const startError = (found?: number) => (found === undefined ? undefined : Math.abs(found / startPerMw - 1));
  const own = sightings.map((all) => {
    const runs = all.slice(0, hours);
    const fit = fitToCosts(runs, capacityMw);
    const jumpsMw = commonJumpsMw(runs, new Set(sizesMw).size);
    return {
      curve: min([curveError(curveFromPrices(runs, capacityMw)), curveError(fit?.curve)], (error) => error),
      sizes: mean(sizesMw, (mw) => Number(jumpsMw.some((jump) => Math.abs(jump / mw - 1) <= CLOSE))),
      start: min([startError(startFromRents(runs)), startError(fit?.startPerMw)], (error) => error),
    };
  });
  const upTo = (at: number) => own.slice(0, at + 1);
  return {
    curve: own.map((_, at) => min(upTo(at), (score) => score.curve)),
    sizes: own.map((_, at) => max(upTo(at), (score) => score.sizes)),
    start: own.map((_, at) => min(upTo(at), (score) => score.start)),
  };
}
