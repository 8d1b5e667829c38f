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

const PAPER_ROWS: [string, (measures: NonNullable<Measures['paper']>) => string][] = [
  ['Algorithm 1: runs converged', (m) => figure(m.converged)],
  ['Algorithm 1: mean time', (m) => duration(m.meanSeconds)],
  ['Algorithm 1: standard deviation', (m) => duration(m.deviationSeconds)],
  ['Algorithm 1: mean gap, unbalanced', (m) => percent(m.meanGap)],
  ['Algorithm 1: worst mismatch', (m) => `${figure(m.worstMismatchMw, 1)} MW`],
];

/** The measures of both modes side by side, under a row of headings. */
export function measuresTable(experiment: Experiment): string[][] {
  const [async, sync] = [experiment.async.paper, experiment.sync.paper];
  return [
    ['Measure', 'Asynchronous', 'Synchronous'],
    ...ROWS.map(([name, cell]) => [name, cell(experiment.async), cell(experiment.sync)]),
    ...(async && sync ? PAPER_ROWS.map(([name, cell]) => [name, cell(async), cell(sync)]) : []),
  ];
}
