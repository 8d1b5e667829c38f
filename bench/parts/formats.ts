import { max, range } from 'd3-array';
import { duration, figure } from '../../shared/report/format.ts';
import { casePath, FILES } from '../data.ts';
import { asPercent, overRuns, type Part, shown } from '../part.ts';

const listedIn = (pattern: RegExp) => Object.keys(FILES).filter((name) => pattern.test(FILES[name].path));

export const formats: Part = {
  title: 'Public files in each format, with default settings',
  headings: ['file', 'off the reference cost', 'price error ($/MW)', 'time', 'checked by'],
  items: () => [...listedIn(/^formats\/(ucjl|matpower)\/[^/]+$/), 'rts_gmlc-2020-07-06'],
  async measure(name, { processes, judge }) {
    const path = casePath(name);
    const { cost = Number.NaN, prices } = FILES[name];
    // A file with reference prices is held to them both decentralized and central, and the worse of the two is shown.
    const variants = prices
      ? [
          ['--regions', '2'],
          ['--mode', 'central'],
        ]
      : [[]];
    const runs = variants.map((flags) => processes.solve('solve', path, ...flags));
    const [checker] = runs.map((run) => judge.check(path, run, true));
    const priceErrors = runs.flatMap(({ result }) =>
      Object.entries(prices ?? {}).map(([bus, price]) => Math.abs(result['Price ($/MW)'][bus][0] - price)),
    );
    return [
      shown(max(runs.map((run) => Math.abs(run.result.Summary.cost / cost - 1))), asPercent),
      shown(max(priceErrors), (error) => figure(error, 2)),
      duration(runs[0].seconds),
      checker,
    ];
  },
};

const REGION_COUNTS = [2, 3, 6];

export const linear: Part = {
  title: 'MATPOWER files, which are linear programs, in several regions: above the optimum',
  headings: ['file', ...REGION_COUNTS.map((count) => `${count} regions`)],
  items: () => listedIn(/^formats\/matpower\//),
  async measure(name, { processes, judge, runs = 1 }) {
    return REGION_COUNTS.map((count) => {
      const solved = range(runs).map(() => processes.solve('solve', casePath(name), '--regions', String(count)));
      for (const run of solved) judge.check(casePath(name), run);
      return shown(overRuns(solved, FILES[name].cost).above, asPercent);
    });
  },
};
