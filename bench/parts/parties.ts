import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { max, median } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { bestCost, casePath, readJson, regionsPath } from '../data.ts';
import { asPercent, asRatio, type Part, shown } from '../part.ts';
import { runTogether } from '../together.ts';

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
