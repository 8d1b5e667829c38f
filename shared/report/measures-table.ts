import type { Measures } from '../experiment/measures.ts';
import type { Experiment } from '../experiment/run.ts';
import { duration, figure, percent } from './format.ts';

const ROWS: [string, (measures: Measures) => string][] = [
  ['Runs', (m) => figure(m.runs)],
  ['Mean time', (m) => duration(m.meanSeconds)],
  ['Standard deviation', (m) => duration(m.deviationSeconds)],
  ['Deviation over mean', (m) => percent(m.deviationSeconds / m.meanSeconds, 1)],
  ['Cumulative time', (m) => duration(m.cumulativeSeconds[m.runs - 1])],
  ['Degree of asynchrony', (m) => figure(m.meanAsynchrony, 2)],
  ['Share of computation', (m) => percent(m.shares.compute, 1)],
  ['Share of communication', (m) => percent(m.shares.communication, 1)],
  ['Share of idling', (m) => percent(m.shares.idle, 1)],
  ['Mean gap to central', (m) => percent(m.meanGap)],
  ['Worst gap to central', (m) => percent(m.worstGap)],
];

/** The measures of both modes side by side, under a row of headings. */
export function measuresTable(experiment: Experiment): string[][] {
  return [
    ['Measure', 'Asynchronous', 'Synchronous'],
    ...ROWS.map(([name, cell]) => [name, cell(experiment.async), cell(experiment.sync)]),
  ];
}
