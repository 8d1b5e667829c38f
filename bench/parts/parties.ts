import { spawn } from 'node:child_process';
import { once, setMaxListeners } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { max, median } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { bestCost, casePath, readJson, regionsPath } from '../data.ts';
import { asPercent, asRatio, type Part, shown } from '../part.ts';
import type { Processes } from '../processes.ts';

const CASES: Record<string, { secure?: boolean; parties?: number }> = {
  ieee118: {},
  'ieee118-congested': {},
  'rts-gmlc': {},
  'ieee118-secure': { secure: true },
  case1354pegase: { parties: 4 },
};

/** Over several runs, the time is the median and every other figure the worst. */
export const parties: Part = {
  title: 'Separate parties: split, run as processes on loopback, merged, and checked',
  headings: ['case', 'parties', 'above best known', 'proven gap', 'time', 'time over solve'],
  items: () => Object.keys(CASES),
  async measure(name, { processes, judge, runs = 1 }) {
    const { secure = false, parties: count } = CASES[name];
    const regions = ['--regions', String(count ?? regionsPath(name))];
    const contingencies = ['--contingencies', secure ? 'on' : 'off'];
    const folder = mkdtempSync(join(processes.folder, 'parties-'));
    processes.tieline('split', casePath(name), ...regions, '--out', folder);
    const names = readJson<{ Parties: string[] }>(join(folder, 'seams.json')).Parties;
    const best = bestCost(name, secure) ?? Number.NaN;
    const found = [];
    for (let run = 0; run < runs; run++) {
      const seconds = await runTogether(processes, folder, names, contingencies);
      const merged = processes.solve('merge', casePath(name), ...names.map((party) => join(folder, `${party}.json`)));
      judge.check(casePath(name), merged, secure);
      const alone = processes.solve('solve', casePath(name), ...regions, ...contingencies);
      found.push({ ...merged.result.Summary, seconds, solveSeconds: alone.seconds });
    }
    const seconds = median(found, (run) => run.seconds) ?? 0;
    return [
      String(names.length),
      shown(
        max(found, ({ cost }) => cost / best - 1),
        asPercent,
      ),
      shown(
        max(found, ({ gap }) => gap),
        asPercent,
      ),
      duration(seconds),
      shown(seconds / (median(found, (run) => run.solveSeconds) ?? 0), asRatio),
    ];
  },
};

/** The seconds from the start of the coordinator until every process has ended. */
async function runTogether({ command }: Processes, cwd: string, names: string[], flags: string[]): Promise<number> {
  const failed = new AbortController();
  setMaxListeners(names.length + 1, failed.signal);
  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [command, ...args], { cwd, signal: failed.signal });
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
