import { InputError } from '../../shared/errors.ts';
import { writeCase } from '../../shared/formats/write-case.ts';
import { readArrivals } from '../../shared/operations/forecast-file.ts';
import { simulate } from '../../shared/operations/simulate.ts';
import { parseTime } from '../../shared/operations/time.ts';
import { duration } from '../../shared/report/format.ts';
import { gapText } from '../../shared/results/gap.ts';
import type { Rule } from '../../shared/settlement/statement.ts';
import { readSource } from '../files/read.ts';
import { writeOutput } from '../files/write.ts';
import type { ResultFlags, SolverFlags } from '../flags.ts';
import { extraFiles } from '../flags.ts';
import { ResultFiles } from '../result-files.ts';
import { settingsFrom } from '../settings.ts';
import { loadCase, loadPartition } from '../study.ts';
import { note } from '../terminal/print.ts';
import { watch } from '../terminal/watch.ts';
import { withRuntime } from '../with-runtime.ts';

interface Flags extends SolverFlags, ResultFlags {
  hours: number;
  horizon: number;
  outage?: string[];
  forecast?: string[];
  start?: string;
  caseOut?: string;
  settle?: Rule;
}

export async function run(casePath: string, flags: Flags): Promise<void> {
  const settings = settingsFrom(flags);
  const outages = (flags.outage ?? []).map(parseOutage);
  const arrivals = (flags.forecast ?? []).map(parseArrival);
  // Only forecasts need to know the offset from UTC.
  const startMs = flags.start === undefined || arrivals.length === 0 ? undefined : parseTime(flags.start, '--start');
  const inputs = [casePath, flags.regions, ...extraFiles(flags), ...arrivals.map(({ path }) => path)] as const;
  const files = new ResultFiles(flags, inputs, { '--case-out': flags.caseOut });
  const replay = await watch('silent', (watcher) =>
    withRuntime(flags.workers, async (runtime) => {
      const grid = await loadCase(casePath, { ...flags, hours: undefined, wantedHours: flags.hours + flags.horizon });
      const partition = await loadPartition(grid, flags.regions);
      const sent = await Promise.all(
        arrivals.map(async ({ path, hour }) => ({ file: await readSource(path, 'forecast'), hour })),
      );
      const forecasts = readArrivals(sent, grid, startMs);
      return simulate(
        grid,
        {
          hours: flags.hours,
          horizonHours: flags.horizon,
          outages,
          forecasts,
          partition,
          settings,
          rule: flags.settle,
          signal: watcher.signal,
        },
        (problem) => runtime.solve(problem, watcher),
        ({ hour, seconds, status, ...proof }) =>
          watcher.say(`hour ${hour}: ${duration(seconds)}, gap ${gapText(proof) ?? 'not proven'}, ${status}`),
      );
    }),
  );
  await files.write(replay.grid, replay.solution);
  if (flags.caseOut !== undefined) writeOutput(flags.caseOut, writeCase(replay.data));
  else if (arrivals.length > 0) note('The forecasts changed the data. To verify the result, add --case-out FILE.');
}

function parseArrival(text: string): { path: string; hour: number } {
  const [, path = text, hour = 0] = /^(.+)@(\d+)$/s.exec(text) ?? [];
  return { path, hour: Number(hour) };
}

/** The hour follows the last `@`, since a name may hold one too. */
function parseOutage(text: string): { name: string; hour: number } {
  const match = /^(.+)@(\d+)$/s.exec(text);
  if (!match) throw new InputError(`--outage ${text}: expected NAME@HOUR with a whole hour from 0, such as g1@6`);
  return { name: match[1], hour: Number(match[2]) };
}
