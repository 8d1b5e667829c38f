import * as Plot from '@observablehq/plot';
import { cumsum, groups } from 'd3-array';
import { HOUR_MS } from '../operations/time.ts';
import { type PeriodStatement, poolTotals, spanOf, totalFigures } from '../settlement/bookings.ts';
import { Clock, UTC } from './clock.ts';
import { dollars } from './format.ts';
import { chart } from './page/chart.ts';
import type { Content } from './page/html.ts';
import { legend, notices, page, panel, panels, remark, section, table, tiles } from './page/parts.ts';
import { SERIES_COLORS } from './page/style.ts';
import { paymentsSection, savingTile } from './settlement.ts';
import { amountOf, figureRows, notesIn, SIGNS } from './statement-rows.ts';

interface Series {
  label: string;
  rows: { from?: string; amount: number | null }[];
}

/** A statement for a period, as one web page. */
export function renderPeriod(statement: PeriodStatement): string {
  const { parties, coordinator } = statement;
  const span = spanOf(statement);
  const clock = span && new Clock((span.untilMs - span.fromMs) / HOUR_MS, span.fromMs, UTC);
  const totals = parties.map(({ party, rows }) => [party, totalFigures(rows)] as const);
  const pool = coordinator && poolTotals(coordinator);
  const series: Series[] = [
    ...parties.map(({ party, rows }) => ({
      label: party,
      rows: rows.map(({ from, benefit }) => ({ from, amount: benefit })),
    })),
    ...(coordinator
      ? [{ label: 'The pool', rows: coordinator.rows.map(({ from, saving }) => ({ from, amount: saving })) }]
      : []),
  ];
  const byDay = ({ party, rows }: PeriodStatement['parties'][number]) => {
    const days = groups(rows, ({ from, id }) => from?.slice(0, 10) ?? id).map(
      ([day, own]) => [day, totalFigures(own)] as const,
    );
    return days.length > 1 && section(party, table(figureRows(span ? 'Day (UTC)' : 'Run', days)));
  };
  return page('Statement', clock?.period ?? 'Results with no clock times', [
    tiles([
      ...totals.flatMap(([party, { netCost, benefit }]) => [
        { label: 'Net cost', value: dollars(netCost), detail: party },
        { label: 'Benefit', value: amountOf(benefit), detail: party },
      ]),
      ...(pool ? [savingTile(pool.saving)] : []),
    ]),
    section('Saved so far', savedChart(series, clock, span?.fromMs)),
    totals.length > 0 &&
      section(
        'Totals',
        table(figureRows('Party', totals)),
        notices('Before anyone pays', notesIn(parties)),
        remark(SIGNS),
      ),
    pool && paymentsSection(pool),
    parties.map(byDay),
  ]);
}

/** By the clock if every row has a time, and else by run. */
function savedChart(series: readonly Series[], clock?: Clock, fromMs = 0): Content {
  const axis = series.every(({ rows }) => rows.every(({ from }) => from)) ? clock?.axis() : undefined;
  const lines = series.map(({ label, rows }, at) => {
    const saved = cumsum(rows, ({ amount }) => amount ?? 0);
    const ends = rows.map(({ from = '' }, row) => ({
      x: 1 + (axis ? (Date.parse(from) - fromMs) / HOUR_MS : row),
      y: saved[row],
    }));
    return { label, color: SERIES_COLORS[at % SERIES_COLORS.length], points: [{ x: 0, y: 0 }, ...ends] };
  });
  const drawn = chart('What has been saved so far', {
    marginLeft: 76,
    x: axis ?? { label: 'Runs', interval: 1, tickFormat: String },
    y: { label: 'Saved ($)', grid: true, nice: true },
    marks: [lines.map(({ color, points }) => Plot.line(points, { x: 'x', y: 'y', stroke: color })), Plot.ruleY([0])],
  });
  return panels('wide', panel('Against going alone', legend(lines), drawn));
}
