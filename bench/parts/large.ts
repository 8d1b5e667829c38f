import { range } from 'd3-array';
import { duration } from '../../shared/report/format.ts';
import { caseArguments, casePath, FILES } from '../data.ts';
import { asGb, asPercent, overRuns, type Part, shown } from '../part.ts';

export const WITH_CONTINGENCIES = 'case6515rte';

export const large: Part = {
  title: `The largest and hardest grids, with contingencies on ${WITH_CONTINGENCIES} alone`,
  headings: ['case', 'stopped by', "above the peer's bound", 'proven gap', 'time', 'peak memory'],
  items: () => ['case1888rte', WITH_CONTINGENCIES, 'case9241pegase'],
  async measure(name, { processes, judge, runs = 1 }) {
    const secure = name === WITH_CONTINGENCIES;
    const solved = range(runs).map(() => processes.solve('solve', ...caseArguments(name, secure)));
    for (const run of solved) judge.check(casePath(name), run, secure);
    const { above, gap, seconds, peakGb } = overRuns(solved, FILES[name].bound);
    const causes = new Set(solved.map(({ result: { Summary } }) => Summary.stoppedBy ?? Summary.status));
    return [
      [...causes].join(', '),
      shown(above, asPercent),
      shown(gap, asPercent),
      duration(seconds),
      shown(peakGb, asGb),
    ];
  },
};
