import * as Plot from '@observablehq/plot';
import type { Spell } from '../switches.ts';
import { CHART_WIDTH, chart, namedRows, nowRule } from './chart.ts';
import type { Markup } from './html.ts';
import { COLORS } from './style.ts';

export interface SpellRow {
  name: string;
  /** In order of time. */
  spells: readonly Spell[];
}

/** Keeps the briefest spell visible. */
const HAIRLINE = { stroke: COLORS.blue, strokeWidth: 0.4 };

/** A row for each name, filled where it is active and pale where it is not. */
export function spellChart(
  description: string,
  rows: readonly SpellRow[],
  axis: Plot.ScaleOptions & { domain: number[] },
  nowHour?: number,
): Markup {
  const [, end] = axis.domain;
  const pixel = end / CHART_WIDTH;
  const bars = rows.flatMap(({ spells }, row) =>
    visible(spells, 2 * pixel).map(([from, until]) => ({ row, from, until })),
  );
  return chart(description, {
    ...namedRows(rows.map((row) => row.name)),
    x: axis,
    marks: [
      Plot.barX(rows, { x1: 0, x2: end, y: (_, row) => row, fill: COLORS.pale, title: 'name' }),
      Plot.barX(bars, { x1: 'from', x2: 'until', y: 'row', fill: COLORS.blue, ...HAIRLINE, pointerEvents: 'none' }),
      nowRule(nowHour),
    ],
  });
}

/** Joins spells that start too close together to be told apart, keeping their total length. It bounds the page's size. */
function visible(spells: readonly Spell[], resolution: number): Spell[] {
  const joined: [number, number][] = [];
  for (const [start, end] of spells) {
    const last = joined.at(-1);
    if (last && (start <= last[1] || start - last[0] < resolution)) last[1] += end - start;
    else joined.push([start, end]);
  }
  return joined;
}
