import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import type { Run, TimeUse } from '../experiment/measures.ts';
import type { Experiment } from '../experiment/run.ts';
import { counted, dollars, duration, figure, percent } from './format.ts';
import { measuresTable } from './measures-table.ts';
import { chart, namedRows } from './page/chart.ts';
import type { Content } from './page/html.ts';
import { legend, notices, page, panel, panels, remark, section, type Tile, table, tiles } from './page/parts.ts';
import { COLORS } from './page/style.ts';

const MODES = [
  { mode: 'async', label: 'Asynchronous', color: COLORS.blue, symbol: 'circle' },
  { mode: 'sync', label: 'Synchronous', color: COLORS.orange, symbol: 'triangle' },
] as const;

const USES: { use: keyof TimeUse; label: string; color: string }[] = [
  { use: 'compute', label: 'Computation', color: COLORS.green },
  { use: 'communication', label: 'Communication', color: COLORS.purple },
  { use: 'idle', label: 'Idle', color: COLORS.pale },
];

/** Table 1 and Figures 1(b) to 4 of Ramanan et al., from the experiment's own runs. */
export function renderExperiment(experiment: Experiment): string {
  const { regions, settings, runs, warnings } = experiment;
  const jitter = settings.jitterSeconds ? `, and all by a random ${settings.jitterSeconds} s on average` : '';
  const delay = `half the regions delayed ${settings.slowHalfSeconds} s an iteration${jitter}`;
  const method = settings.method === 'paper' ? "the paper's own algorithm" : `${settings.coupling} coupling`;
  return page(
    'Asynchronous against synchronous',
    [counted(runs.length, 'run'), counted(regions.length, 'region'), method, delay].join(' · '),
    [
      tiles(headlines(experiment)),
      notices('Warnings', warnings),
      section(
        "The paper's measures",
        remark('Numbered as in Ramanan, Yildirim, Chow and Gebraeel (ICCS 2017), and drawn from these runs.'),
        panels(
          'wide',
          panel('Table 1. Convergence time, and the other measures', table(measuresTable(experiment))),
          panel('Figure 1(b). Degree of asynchrony', asynchronyHistogram(runs)),
          panel("Figure 2. Shares of the regions' time", legend(USES), timeShares(experiment)),
          panel('Figure 3. Time in the mean run, summed over the regions', legend(MODES), timeTotals(experiment)),
          panel('Figure 4(a). Cumulative time', legend(MODES), cumulativeTime(experiment)),
          panel('Figure 4(b). Optimality gap against time', legend(MODES), gapAgainstTime(runs)),
        ),
      ),
    ],
  );
}

function headlines({ async, sync, speedup, central }: Experiment): Tile[] {
  const means = `${duration(async.meanSeconds)} against ${duration(sync.meanSeconds)}`;
  const spread = percent(async.deviationSeconds / async.meanSeconds, 1);
  return [
    { label: 'Speed-up', value: `${figure(speedup, 2)}×`, detail: means },
    { label: 'Deviation of the time', value: spread, detail: 'of the asynchronous mean' },
    { label: 'Worst gap', value: percent(async.worstGap), detail: 'asynchronous, above the central cost' },
    { label: 'Central solve', value: dollars(central.cost), detail: `in ${duration(central.seconds)}` },
  ];
}

const wholeTick = (value: number) => (Number.isInteger(value) ? figure(value) : '');

function asynchronyHistogram(runs: Run[]): Content {
  // A degree of exactly 1 belongs in the last bin.
  const degrees = runs.filter((run) => run.mode === 'async').map((run) => Math.min(run.asynchrony, 0.999));
  const thresholds = range(21).map((edge) => edge / 20);
  return chart('The degree of asynchrony over the asynchronous runs', {
    x: { label: 'Fewest iterations over most (ratio)', domain: [0, 1] },
    y: { label: 'Asynchronous runs (count)', grid: true, tickFormat: wholeTick },
    marks: [Plot.rectY(degrees, { ...Plot.binX({ y: 'count' }, { thresholds }), fill: COLORS.blue }), Plot.ruleY([0])],
  });
}

function timeShares(experiment: Experiment): Content {
  const parts = MODES.flatMap(({ mode }, row) =>
    USES.map(({ use, color }) => ({ row, color, share: 100 * experiment[mode].shares[use] })),
  );
  return chart('The shares of computation, communication and idling', {
    ...namedRows(MODES.map((mode) => mode.label)),
    x: { label: 'Share of the time (%)', domain: [0, 100] },
    color: { type: 'identity' },
    marks: [Plot.barX(parts, { x: 'share', y: 'row', fill: 'color', title: (part) => `${figure(part.share, 1)}%` })],
  });
}

function timeTotals(experiment: Experiment): Content {
  const bars = USES.flatMap(({ use, label }) =>
    MODES.map(({ mode, color }) => ({ label, mode, color, seconds: experiment[mode].regionSeconds[use] })),
  );
  const place = { fx: 'label', x: 'mode', y: 'seconds' };
  return chart('The time spent on computation, communication and idling', {
    marginTop: 40,
    marginBottom: 28,
    fx: { label: null, axis: 'bottom', domain: USES.map((use) => use.label) },
    x: { axis: null },
    y: { label: 'Time (s)', grid: true },
    color: { type: 'identity' },
    marks: [
      Plot.barY(bars, { ...place, fill: 'color' }),
      Plot.text(bars, { ...place, text: (bar) => figure(bar.seconds, 2), dy: -8 }),
      Plot.ruleY([0]),
    ],
  });
}

function cumulativeTime(experiment: Experiment): Content {
  return chart('The cumulative time of consecutive runs', {
    x: { label: 'Consecutive runs (count)', tickFormat: wholeTick },
    y: { label: 'Cumulative time (s)', grid: true, nice: true },
    marks: MODES.map(({ mode, color }) =>
      Plot.lineY([0, ...experiment[mode].cumulativeSeconds], { stroke: color, strokeWidth: 2.5 }),
    ),
  });
}

function gapAgainstTime(runs: Run[]): Content {
  return chart("Each run's gap against its time", {
    x: { label: 'Time (s)', zero: true, nice: true },
    y: { label: 'Cost above the central solve (%)', grid: true, zero: true, nice: true },
    marks: MODES.map(({ mode, color, symbol }) =>
      Plot.dot(
        runs.filter((run) => run.mode === mode),
        { x: 'seconds', y: (run: Run) => 100 * run.gap, fill: color, fillOpacity: 0.75, symbol, r: 4 },
      ),
    ),
  });
}
