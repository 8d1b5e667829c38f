import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { greatest, range, sum } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { caseArguments, casePath, readJson } from '../data.ts';
import { asPercent, asRatio, overRuns, type Part, shown } from '../part.ts';
import { WITH_CONTINGENCIES } from './large.ts';

export const warm: Part = {
  title: 'A re-plan after losing the busiest unit, contingencies off',
  headings: ['case', 'unit', 'cold', 'warm', 'warm over cold', 'warm above the optimum'],
  items: () => ['ieee118-congested', 'case1354pegase'],
  async measure(name, { processes, judge }) {
    const before = processes.solve('solve', ...caseArguments(name));
    const [unit = ''] = greatest(Object.entries(before.result['Thermal production (MW)']), ([, mw]) => sum(mw)) ?? [];
    const cold = processes.solve('solve', ...caseArguments(name), '--outage', unit);
    const replan = processes.solve('solve', ...caseArguments(name), '--outage', unit, '--warm-start', before.path);

    const reduced = join(processes.folder, 'without-unit.json.gz');
    const grid = readJson<{ Generators: Record<string, unknown> }>(casePath(name));
    delete grid.Generators[unit];
    writeFileSync(reduced, gzipSync(JSON.stringify(grid)));
    for (const run of [cold, replan]) judge.check(reduced, run);
    const optimum = judge.peer(reduced, { gap: 1e-4 })?.cost;
    return [
      unit,
      duration(cold.seconds),
      duration(replan.seconds),
      shown(replan.seconds / cold.seconds, asRatio),
      shown(optimum && replan.result.Summary.cost / optimum - 1, asPercent),
    ];
  },
};

export const simulate: Part = {
  title: 'A day of hourly runs, against the same replay with --mode central',
  headings: ['case', 'above central', 'time', "central's time"],
  items: () => ['ieee118-congested', 'rts-gmlc'],
  async measure(name, { processes, judge }) {
    const [ours, central] = ['async', 'central'].map((mode) =>
      processes.solve('simulate', ...caseArguments(name), '--hours', '24', '--mode', mode),
    );
    for (const run of [ours, central]) judge.check(casePath(name), run);
    return [
      shown(ours.result.Summary.cost / central.result.Summary.cost - 1, asPercent),
      duration(ours.seconds),
      duration(central.seconds),
    ];
  },
};

const EARLY_SHARES = [0.4, 0.7];

export const early: Part = {
  title: 'A good schedule early: time limits at shares of what a whole run took',
  headings: ['case', 'whole run', ...EARLY_SHARES.map((share) => `above its cost at ${share}`)],
  items: () => ['case1354pegase', 'case3012wp', 'case3120sp', WITH_CONTINGENCIES, 'case9241pegase'],
  async measure(name, { processes, judge, runs = 1 }) {
    const secure = name === WITH_CONTINGENCIES;
    const whole = processes.solve('solve', ...caseArguments(name, secure));
    const cells = EARLY_SHARES.map((share) => {
      const limit = ['--time-limit', String(share * whole.seconds)];
      const cut = range(runs).map(() => processes.solve('solve', ...caseArguments(name, secure), ...limit));
      for (const run of cut) judge.check(casePath(name), run, secure);
      return shown(overRuns(cut, whole.result.Summary.cost).above, asPercent);
    });
    return [duration(whole.seconds), ...cells];
  },
};
