import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { max, median } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { casePath, readJson, references, regionsPath } from '../data.ts';
import { against, asPercent, asRatio, type Part } from '../part.ts';
import type { Processes } from '../processes.ts';

/** The most that a merged schedule may cost above the best known, and that the run may take over `solve`. */
const CASES: Record<string, { above: number; time?: number; secure?: boolean; parties?: number }> = {
  ieee118: { above: 0.0005 },
  'ieee118-congested': { above: 0.001 },
  'rts-gmlc': { above: 0.0015, time: 2 },
  'ieee118-secure': { above: 0.002, secure: true },
  case1354pegase: { above: 0.001, parties: 4 },
};

/** Over several runs, the time is the median and every other figure the worst. */
export const parties: Part = {
  title: 'Separate parties: split, run as processes on loopback, merged, and checked by the referee',
  headings: ['case', 'parties', 'above best known', 'proven gap', 'time', 'time over solve'],
  items: () => Object.keys(CASES),
  async measure(name, { processes, runs = 1 }) {
    const { above, time, secure = false, parties: count } = CASES[name];
    const regions = ['--regions', String(count ?? regionsPath(name))];
    const contingencies = ['--contingencies', secure ? 'on' : 'off'];
    const folder = mkdtempSync(join(processes.folder, 'parties-'));
    processes.tieline('split', casePath(name), ...regions, '--out', folder);
    const names = readJson<{ Parties: string[] }>(join(folder, 'seams.json')).Parties;
    const best = references()[secure ? 'secure' : 'intact'][name].cost ?? Number.NaN;
    const found = [];
    for (let run = 0; run < runs; run++) {
      const seconds = await runTogether(processes, folder, names, contingencies);
      const merged = processes.solve('merge', casePath(name), ...names.map((party) => join(folder, `${party}.json`)));
      processes.referee(casePath(name), merged, secure);
      const alone = processes.solve('solve', casePath(name), ...regions, ...contingencies);
      found.push({ ...merged.result.Summary, seconds, solveSeconds: alone.seconds });
    }
    const seconds = median(found, (run) => run.seconds) ?? 0;
    return [
      String(names.length),
      against(
        max(found, ({ cost }) => cost / best - 1),
        asPercent,
        [above],
      ),
      against(
        max(found, ({ gap }) => gap),
        asPercent,
      ),
      duration(seconds),
      against(seconds / (median(found, (run) => run.solveSeconds) ?? 0), asRatio, time ? [time] : []),
    ];
  },
};

/** The seconds from the start of the coordinator until every process has ended. */
async function runTogether(
  { folder: bundle }: Processes,
  cwd: string,
  names: string[],
  flags: string[],
): Promise<number> {
  const failed = new AbortController();
  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [join(bundle, 'tieline.js'), ...args], { cwd, signal: failed.signal });
    let last = '';
    createInterface({ input: child.stderr }).on('line', (line) => {
      last = line;
    });
    const ended = once(child, 'close').then(([code]) => {
      if (code !== 0) throw new Error(`${args[0]} exited ${code}: ${last}`);
    });
    return { child, ended };
  };
  const startedMs = performance.now();
  try {
    const coordinator = start('coordinate', 'seams.json', '--keys', 'keys', ...flags);
    const listening = once(createInterface({ input: coordinator.child.stdout }), 'line');
    const joinAs = async (party: string) => {
      const url = (await listening)[0].replace('listening on ', '');
      return start('join', url, `parties/${party}.json`, '--key', `keys/${party}.key`, '--out', `${party}.json`).ended;
    };
    await Promise.all([coordinator.ended, ...names.map(joinAs)]);
    return (performance.now() - startedMs) / 1000;
  } finally {
    failed.abort();
  }
}
