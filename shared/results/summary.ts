import { openRecord, record } from '../formats/records.ts';
import { readSettings } from '../formats/settings.ts';
import {
  finite,
  flag,
  listOf,
  mismatch,
  name,
  numberWhere,
  oneOf,
  optional,
  positive,
  type Reader,
  text,
  wholeNumber,
} from '../formats/values.ts';
import {
  type IterationRecord,
  PRICE_QUALITIES,
  type RowPrices,
  SEARCH_NAMES,
  STOP_CAUSES,
  type Summary,
  type Trace,
} from '../grid/solution.ts';

/** Unlike a case's numbers, a cost or a bound may be of any size. */
const figure: Reader<number> = (value) =>
  typeof value === 'number' && Number.isFinite(value) ? value : mismatch('a number', value);

const thisVersion = numberWhere('version 1, the only one that this release reads', (version) => version === 1);

const readRegion = openRecord({
  name,
  iterations: wholeNumber,
  computeSeconds: finite,
  communicationSeconds: finite,
  idleSeconds: finite,
});

const readOutage = record({ kind: oneOf('generator', 'line'), name, fromStep: finite, untilStep: finite });

const readPaper = openRecord({
  converged: flag,
  iterations: wholeNumber,
  seconds: finite,
  cost: figure,
  mismatchMw: figure,
  imbalanceMw: figure,
});

/** Every field may be absent, as in another tool's file. */
const readFields = openRecord({
  formatVersion: optional(thisVersion),
  status: optional(oneOf('converged', 'time-limit', 'degraded', 'infeasible'), 'converged' as const),
  runId: optional(text),
  party: optional(name),
  tieRevenue: optional(figure),
  stoppedBy: optional(oneOf(...STOP_CAUSES)),
  cost: optional(figure),
  scenarios: optional(listOf(openRecord({ name, weight: positive, probability: positive, cost: figure }))),
  comparison: optional(
    openRecord({
      meanForecastCost: optional(figure, null),
      perfectForesightCost: optional(figure, null),
      gap: optional(figure, null),
    }),
  ),
  lowerBound: optional(figure, null),
  gap: optional(figure, null),
  priceQuality: optional(oneOf(...PRICE_QUALITIES)),
  paper: optional(readPaper),
  seconds: optional(finite, 0),
  asynchrony: optional(finite, 1),
  regions: optional(listOf(readRegion), []),
  automaticRegions: optional(flag),
  warnings: optional(listOf(text), []),
  settings: readSettings,
  outages: optional(listOf(readOutage), []),
  softenedReserves: optional(listOf(name), []),
  softenedLimits: optional(listOf(name)),
  openCycles: optional(flag),
  easedStores: optional(listOf(name)),
  sharedSteps: optional(wholeNumber),
  meanOfScenarios: optional(flag),
  steps: optional(numberWhere('a whole number above 0', (steps) => Number.isInteger(steps) && steps > 0)),
});

export const readSummary: Reader<Omit<Summary, 'cost'> & { cost?: number; steps?: number }> = (value) => ({
  ...readFields(value ?? {}),
  formatVersion: 1,
});

const spell: Reader<[number, number]> = (value) => {
  const times = listOf(finite)(value);
  return times.length === 2 ? [times[0], times[1]] : mismatch('a start and an end', value);
};

const iteration: Reader<IterationRecord> = (value) => {
  if (!Array.isArray(value) || value.length !== 5) return mismatch('a stage, a time, two residuals and a cost', value);
  const [seconds, primalMw, dualMw, objective] = listOf(figure)(value.slice(1));
  return [name(value[0]), seconds, primalMw, dualMw, objective];
};

export const readTrace: Reader<Trace> = openRecord({
  regionBuses: listOf(listOf(name)),
  convergence: listOf(
    openRecord({
      seconds: finite,
      phase: oneOf('relax', 'commit', 'dispatch', 'settle'),
      residualMw: optional(figure, Infinity),
      cost: optional(figure, null),
      bound: optional(figure, null),
    }),
  ),
  timeline: listOf(listOf(spell)),
  iterations: optional(listOf(listOf(iteration))),
  searches: optional(
    listOf(openRecord({ name: oneOf(...SEARCH_NAMES), calls: wholeNumber, solves: wholeNumber, gain: figure })),
  ),
});

export const readRowPrices: Reader<RowPrices> = openRecord({
  energy: listOf(figure),
  reserves: listOf(openRecord({ name, price: listOf(figure) })),
  lines: listOf(openRecord({ line: name, lost: optional(name), step: wholeNumber, price: figure })),
});
