import { max, mean, range } from 'd3-array';
import { caseArguments, casePath } from '../data.ts';
import { asPercent, type Part, shown } from '../part.ts';

export const prices: Part = {
  title: "Prices against the referee's duals with the same commitments, weighted by load",
  headings: ['case', 'error in the worst run', 'in the mean run', 'called exact'],
  items: () => ['ieee118', 'ieee118-congested', 'rts-gmlc', 'rts-gmlc-windy'],
  async measure(name, { processes, judge, runs = 1 }) {
    const solved = range(runs).map(() => processes.solve('solve', ...caseArguments(name)));
    const errors = solved.map((run) => judge.priceError(casePath(name), run));
    const exact = solved.filter(({ result }) => result.Summary.priceQuality === 'exact');
    return [shown(max(errors), asPercent), shown(mean(errors), asPercent), `${exact.length} of ${runs}`];
  },
};
