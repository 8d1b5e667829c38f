import { join } from 'node:path';
import type { Experiment } from '../../shared/experiment/run.ts';
import { duration, figure } from '../../shared/report/format.ts';
import { bestCost, caseArguments, casePath, readJson } from '../data.ts';
import { asPercent, asRatio, type Part, shown } from '../part.ts';

/** By row: the paper's steady delay of half the regions, and one that every region draws at random. */
const DELAYS: Record<string, string[]> = {
  'half-delayed': ['--slow-half', '0.2'],
  'all-at-random': ['--slow-half', '0', '--jitter', '0.1'],
};

export const experiment: Part = {
  title: "The paper's experiment on ieee118: half the regions delayed 0.2 s, or all at random by 0.1 s on average",
  headings: ['delays', 'runs', 'async', 'sync', 'sync over async', 'async deviation', 'worst async gap', 'asynchrony'],
  items: () => Object.keys(DELAYS),
  async measure(delays, { processes, runs = 50 }) {
    const out = join(processes.folder, 'experiment.json');
    processes.tieline(
      'experiment',
      ...caseArguments('ieee118'),
      ...DELAYS[delays],
      '--runs',
      String(runs),
      '--out',
      out,
    );
    const { async, sync, speedup, runs: completed } = readJson<Experiment>(out);
    if (completed.length < 2 * runs) throw new Error(`only ${completed.length} of ${2 * runs} runs gave a schedule`);
    return [
      figure(runs),
      duration(async.meanSeconds),
      duration(sync.meanSeconds),
      asRatio(speedup),
      shown(async.deviationSeconds / async.meanSeconds, asPercent),
      shown(async.worstGap, asPercent),
      figure(async.meanAsynchrony, 2),
    ];
  },
};

export const tieLine: Part = {
  title: "The paper's topology, --coupling tie-line",
  headings: ['case', 'above best known', 'proven gap', 'time'],
  items: () => ['ieee118-congested'],
  async measure(name, { processes, judge }) {
    const run = processes.solve('solve', ...caseArguments(name), '--coupling', 'tie-line');
    judge.check(casePath(name), run);
    const { cost, gap } = run.result.Summary;
    const best = bestCost(name);
    return [shown(best && cost / best - 1, asPercent), shown(gap, asPercent), duration(run.seconds)];
  },
};
