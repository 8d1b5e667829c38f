import { join } from 'node:path';
import { median, range } from 'd3-array';
import { ROOT } from '../../scripts/bundle.ts';
import { duration } from '../../shared/report/format.ts';
import { bestCost, caseArguments, Unavailable } from '../data.ts';
import { asPercent, asRatio, overRuns, type Part, shown } from '../part.ts';
import type { Solved } from '../processes.ts';
import { WITH_CONTINGENCIES } from './large.ts';

const EXAMPLE = [join(ROOT, 'examples/case.json'), '--regions', join(ROOT, 'examples/regions.json')];

/** The two builds run in turn, so that a slow spell of the machine falls on both. */
export const against: Part = {
  title: `Beside the build that --against names, with contingencies on ${WITH_CONTINGENCIES} alone`,
  headings: ['case', 'above best known', "the other's", 'proven gap', 'time', "the other's", 'time over the other'],
  items: () => ['example', 'ieee118', 'ieee118-congested', 'rts-gmlc', 'case1354pegase', 'case3012wp', 'case3120sp'],
  async measure(name, { processes, other, runs = 3 }) {
    if (!other) throw new Unavailable('give --against');
    const args = name === 'example' ? EXAMPLE : caseArguments(name, name === WITH_CONTINGENCIES);
    const [ours, theirs]: Solved[][] = [[], []];
    for (const _ of range(runs)) {
      theirs.push(other.solve('solve', ...args));
      ours.push(processes.solve('solve', ...args));
    }
    const least = Math.min(...[...ours, ...theirs].map(({ result }) => result.Summary.cost));
    const [own, others] = [ours, theirs].map((solved) => overRuns(solved, bestCost(name) ?? least));
    return [
      shown(own.above, asPercent),
      shown(others.above, asPercent),
      shown(own.gap, asPercent),
      duration(own.seconds),
      duration(others.seconds),
      shown(
        median(ours, ({ seconds }, run) => seconds / theirs[run].seconds),
        asRatio,
      ),
    ];
  },
};
