import { join } from 'node:path';
import type { Measures } from '../../shared/experiment/measures.ts';
import type { Experiment } from '../../shared/experiment/run.ts';
import { duration, figure } from '../../shared/report/format.ts';
import { bestCost, caseArguments, casePath, readJson } from '../data.ts';
import { asPercent, asRatio, type Context, type Part, shown } from '../part.ts';

/** By row: the paper's steady delay of half the regions, and one that every region draws at random. */
const DELAYS: Record<string, string[]> = {
  'half-delayed': ['--slow-half', '0.2'],
  'all-at-random': ['--slow-half', '0', '--jitter', '0.1'],
};

function runExperiment({ processes }: Context, runs: number, flags: string[]): Experiment {
  const out = join(processes.folder, 'experiment.json');
  processes.tieline('experiment', ...caseArguments('ieee118'), ...flags, '--runs', String(runs), '--out', out);
  const done = readJson<Experiment>(out);
  if (done.runs.length < 2 * runs) throw new Error(`only ${done.runs.length} of ${2 * runs} runs gave a schedule`);
  return done;
}

export const experiment: Part = {
  title: "The paper's experiment on ieee118: half the regions delayed 0.2 s, or all at random by 0.1 s on average",
  headings: ['delays', 'runs', 'async', 'sync', 'sync over async', 'async deviation', 'worst async gap', 'asynchrony'],
  items: () => Object.keys(DELAYS),
  async measure(delays, context) {
    const { async, sync, speedup } = runExperiment(context, context.runs ?? 50, DELAYS[delays]);
    return [
      figure(async.runs),
      duration(async.meanSeconds),
      duration(sync.meanSeconds),
      asRatio(speedup),
      shown(async.deviationSeconds / async.meanSeconds, asPercent),
      shown(async.worstGap, asPercent),
      figure(async.meanAsynchrony, 2),
    ];
  },
};

/** By row. The paper's synchronous runs do not converge here, so they need a bound. */
const METHODS: Record<string, string[]> = { paper: ['--method', 'paper', '--max-iterations', '160'], tieline: [] };

export const paper: Part = {
  title: "The paper's Table 1 on ieee118 for each method, with no delay added, as there: async, then sync",
  headings: ['method', 'runs', 'converged', 'mean time', 'deviation', 'sync over async', 'mean gap', 'worst gap'],
  items: () => Object.keys(METHODS),
  async measure(method, context) {
    const done = runExperiment(context, context.runs ?? 10, [...METHODS[method], '--slow-half', '0']);
    const both = (cell: (measures: Measures) => string) => [done.async, done.sync].map(cell).join(', ');
    // Algorithm 1 is timed without the balancing that follows it.
    const timed = (measures: Measures) => measures.paper ?? measures;
    return [
      figure(done.async.runs),
      both((measures) => figure(measures.paper?.converged ?? measures.runs)),
      both((measures) => duration(timed(measures).meanSeconds)),
      both((measures) => duration(timed(measures).deviationSeconds)),
      asRatio(timed(done.sync).meanSeconds / timed(done.async).meanSeconds),
      both(({ meanGap }) => shown(meanGap, asPercent)),
      both(({ worstGap }) => shown(worstGap, asPercent)),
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
