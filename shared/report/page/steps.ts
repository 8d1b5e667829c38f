import * as Plot from '@observablehq/plot';
import { mean, range } from 'd3-array';
import type { Clock } from '../clock.ts';
import { CHART_WIDTH, chart, nowRule } from './chart.ts';
import type { Markup } from './html.ts';

/** More points than this cannot be told apart in a chart. */
const MOST_POINTS = 170;
const SMALL = { width: CHART_WIDTH / 2, height: 150, marginLeft: 54, marginRight: 18 };

/** One value for each step of the horizon. */
export interface Stepped {
  label: string;
  color: string;
  values: readonly number[];
}

export interface StepChart {
  /** The vertical axis, with its unit. */
  quantity: string;
  /** Stacked from zero. */
  areas?: readonly Stepped[];
  /** Filled between two series. */
  band?: { color: string; low: readonly number[]; high: readonly number[] };
  lines?: readonly (Stepped & { dashed?: boolean })[];
  /** For a panel of half the usual width. */
  small?: boolean;
  /** The present, marked by a rule. */
  nowHour?: number;
}

/** Values that hold for a step each, against the clock. */
export function stepChart(description: string, clock: Clock, drawing: StepChart): Markup {
  const { quantity, areas = [], band, lines = [], small, nowHour } = drawing;
  const points = ({ color, values }: Omit<Stepped, 'label'>) =>
    levelsOf(values, clock.hours).map((level) => ({ ...level, color }));
  const stepped = { x: 'hour', curve: 'step-after' } as const;
  const high = band && levelsOf(band.high, clock.hours).map(({ value }) => value);
  return chart(description, {
    ...(small && SMALL),
    x: clock.axis(small ? 3 : undefined),
    y: { label: quantity, grid: true, nice: true, zero: true, tickSpacing: 30 },
    color: { type: 'identity' },
    marks: [
      Plot.areaY(areas.flatMap(points), { ...stepped, y: 'value', fill: 'color' }),
      band && Plot.areaY(levelsOf(band.low, clock.hours), { ...stepped, y1: 'value', y2: high, fill: band.color }),
      lines.map((line) =>
        Plot.lineY(points(line), {
          ...stepped,
          y: 'value',
          stroke: line.color,
          strokeDasharray: line.dashed ? '4 3' : undefined,
        }),
      ),
      Plot.ruleY([0]),
      nowRule(nowHour),
    ],
  });
}

/** On a very long horizon a level is the mean of several steps. The last is given again at its end, to close the line. */
function levelsOf(values: readonly number[], hours: number): { hour: number; value: number }[] {
  const stride = Math.ceil(values.length / MOST_POINTS);
  const levels = range(0, values.length, stride).map((step) => ({
    hour: (step * hours) / values.length,
    value: mean(values.slice(step, step + stride)) ?? 0,
  }));
  return [...levels, { ...levels[levels.length - 1], hour: hours }];
}

/** The sum of some elements' values in each step. */
export function totalByStep(steps: number, rows: Iterable<readonly number[]>): number[] {
  const totals = new Array<number>(steps).fill(0);
  for (const row of rows) for (let step = 0; step < steps; step++) totals[step] += row[step];
  return totals;
}
