import type { Run } from '../../shared/experiment/measures.ts';
import { runExperiment } from '../../shared/experiment/run.ts';
import { dollars, duration, figure, percent } from '../../shared/report/format.ts';
import { measuresTable } from '../../shared/report/measures-table.ts';
import { checkOutputs, writeOutput } from '../files/write.ts';
import type { SolverFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { settingsFrom } from '../settings.ts';
import { loadProblem } from '../study.ts';
import { columns, note, say, warningLine } from '../terminal/print.ts';
import { watch } from '../terminal/watch.ts';
import { withRuntime } from '../with-runtime.ts';

interface Flags extends SolverFlags {
  runs: number;
  out?: string;
  report?: string;
  outage?: string[];
  warmStart?: string;
}

export async function run(casePath: string, flags: Flags): Promise<void> {
  const settings = settingsFrom(flags);
  const inputs = [casePath, flags.regions, ...extraFiles(flags), flags.warmStart];
  checkOutputs({ '--out': flags.out, '--report': flags.report }, inputs);

  const experiment = await watch('silent', (watcher) =>
    withRuntime(flags.workers, async (runtime) => {
      const problem = await loadProblem(casePath, { ...flags, outages: flags.outage }, settings);
      watcher.say(`One central solve, then ${flags.runs} of each mode.`);
      return runExperiment(problem, flags.runs, (each) => runtime.solve(each, watcher), {
        signal: watcher.signal,
        onRun: (done) => watcher.say(runLine(done)),
      });
    }),
  );

  if (flags.out !== undefined) writeOutput(flags.out, `${JSON.stringify(experiment, null, 2)}\n`);
  if (flags.report !== undefined) {
    const { renderExperiment } = await import('../../shared/report/experiment.ts');
    writeOutput(flags.report, renderExperiment(experiment));
  }
  for (const warning of experiment.warnings) note(warningLine(warning));
  say(
    '',
    ...columns(measuresTable(experiment)),
    '',
    `Speed-up of asynchronous over synchronous: ${figure(experiment.speedup, 2)}x.`,
    `The central solve cost ${dollars(experiment.central.cost)} and took ${duration(experiment.central.seconds)}.`,
  );
}

const runLine = ({ mode, seed, seconds, gap, asynchrony }: Run) =>
  `${mode.padEnd(5)}  seed ${seed}  ${duration(seconds)}  gap to central ${percent(gap)}  asynchrony ${figure(asynchrony, 2)}`;
