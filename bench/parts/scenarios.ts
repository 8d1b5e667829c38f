import { max, mean, range, sum } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { caseArguments, Unavailable } from '../data.ts';
import { drawScenarios } from '../draws.ts';
import { asGb, asPercent, asRatio, overRuns, type Part, seedsIn, shown } from '../part.ts';

/** Any seed is a row, such as `scenarios:7`. */
export const scenarios: Part = {
  title: 'rts-gmlc in its areas, with 10 scenarios of wind and load',
  headings: [
    'seed',
    "above the peer's cost",
    'proven gap',
    'prices',
    'time',
    "peer's",
    'time over peer',
    'peak memory',
  ],
  items: () => ['1', '2', '3'],
  async measure(seed, { processes, judge }) {
    const paths = drawScenarios('rts-gmlc', 10, Number(seed), processes.folder);
    const run = processes.solve('solve', ...paths, ...caseArguments('rts-gmlc').slice(1));
    judge.check(paths, run);
    const peer = judge.peer(paths);
    const { above, gap, seconds, peakGb } = overRuns([run], peer?.cost);
    return [
      shown(above, asPercent),
      shown(gap, asPercent),
      String(run.result.Summary.priceQuality),
      duration(seconds),
      shown(peer?.seconds, duration),
      shown(peer && seconds / peer.seconds, asRatio),
      shown(peakGb, asGb),
    ];
  },
};

/** The peer solves to 0.01%, with spilling, so that it gives the optimum too. */
export const smallScenarios: Part = {
  title: 'Small, lumpy grids in 4 scenarios, above the optimum',
  headings: ['seeds', 'in one region: worst', 'in areas: mean', 'worst', 'time in areas over peer'],
  items: () => ['0-19'],
  async measure(seeds, { processes, judge }) {
    const grids = seedsIn(seeds).map((seed) => {
      const paths = range(1, 5).map((k) => judge.smallGrid(seed, '--scenario', String(k)));
      const peer = judge.peer(paths, { gap: 1e-4, spill: true });
      if (!peer) throw new Unavailable('the optimum comes from the peer');
      const [one, areas] = ['1', 'areas'].map((regions) => {
        const run = processes.solve('solve', ...paths, '--regions', regions);
        judge.check(paths, run);
        return overRuns([run], peer.cost);
      });
      return { one, areas, peer };
    });
    const above = grids.map(({ areas }) => areas.above ?? Number.NaN);
    return [
      ...[max(grids, ({ one }) => one.above), mean(above), max(above)].map((share) => shown(share, asPercent)),
      asRatio(sum(grids, ({ areas }) => areas.seconds) / sum(grids, ({ peer }) => peer.seconds)),
    ];
  },
};

const oneScenarioSeconds = new Map<string, number>();

/** A row is a case and a number of scenarios, such as `ieee118/10`. */
export const scenarioGrowth: Part = {
  title: 'Growth with scenarios',
  headings: ['run', 'proven gap', 'prices', 'time', "over one scenario's", 'peak memory'],
  items: () => ['rts-gmlc', 'case1354pegase'].flatMap((name) => [1, 5, 20, 50].map((count) => `${name}/${count}`)),
  async measure(item, { processes, judge, runs = 1 }) {
    const [name, count] = item.split('/');
    const paths = drawScenarios(name, Number(count), 1, processes.folder);
    const solved = range(runs).map(() => processes.solve('solve', ...paths, ...caseArguments(name).slice(1)));
    for (const run of solved) judge.check(paths, run);
    const { gap, seconds, peakGb } = overRuns(solved);
    if (paths.length === 1) oneScenarioSeconds.set(name, seconds);
    return [
      shown(gap, asPercent),
      [...new Set(solved.map(({ result }) => result.Summary.priceQuality))].join(', '),
      duration(seconds),
      shown(seconds / (oneScenarioSeconds.get(name) ?? Number.NaN), asRatio),
      shown(peakGb, asGb),
    ];
  },
};
