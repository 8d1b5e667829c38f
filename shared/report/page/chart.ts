import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { figure } from '../format.ts';
import { Markup } from './html.ts';
import { COLORS } from './style.ts';

/** Charts are drawn about as wide as a phone and scale with their panel, so one drawing suits screen and paper. */
export const CHART_WIDTH = 440;
export const ROW_HEIGHT = 15;
const LONGEST_LABEL = 16;
const CHARACTER_WIDTH = 7.5;

/** Draws a chart as inline SVG. `description` is what a screen reader says of it. */
export function chart(description: string, options: Plot.PlotOptions): Markup {
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = Plot.plot({
    document,
    width: CHART_WIDTH,
    height: 250,
    marginTop: 28,
    marginRight: 22,
    marginBottom: 40,
    marginLeft: 62,
    ariaLabel: description,
    ...options,
    x: { labelAnchor: 'center', labelArrow: 'none', ...options.x },
    y: { labelArrow: 'none', tickFormat: plainTick, ...options.y },
  });
  // The page's own style sheet serves every chart.
  svg.querySelector('style')?.remove();
  svg.setAttribute('role', 'img');
  svg.setAttribute('font-size', '12');
  return new Markup(svg.outerHTML);
}

/** The layout of a chart with a row for each name. Rows go by index, since shortened names may coincide. */
export function namedRows(names: readonly string[]): Plot.PlotOptions {
  const labels = names.map(shortened);
  return {
    marginTop: 6,
    marginLeft: 14 + CHARACTER_WIDTH * Math.max(2, ...labels.map((label) => label.length)),
    height: 46 + Math.max(ROW_HEIGHT * names.length, Math.min(2 * ROW_HEIGHT * names.length, 200)),
    y: {
      type: 'band',
      round: false,
      domain: names.map((_, row) => row),
      tickFormat: (row) => labels[row],
      tickSize: 0,
      label: null,
    },
  };
}

/** A scale with a tick at each power of ten, from `least` to 1 or beyond `most`. */
export function logScale(label: string, least: number, most: number): Plot.ScaleOptions {
  const decades = Math.ceil(Math.log10(Math.max(1, most) / least));
  const ticks = Array.from({ length: decades + 1 }, (_, decade) => least * 10 ** decade);
  return { label, type: 'log', domain: [least, ticks[decades]], ticks, grid: true };
}

export const NOW = { label: 'Now', color: COLORS.purple };

export function nowRule(hour?: number): Plot.Markish {
  return hour === undefined ? null : Plot.ruleX([hour], { stroke: NOW.color, strokeWidth: 2.5 });
}

/** Keeps both ends of a long name, since names often differ only in their last characters. */
export function shortened(name: string): string {
  const characters = [...name.replace(/\s/g, ' ')];
  if (characters.length <= LONGEST_LABEL) return characters.join('');
  return `${characters.slice(0, LONGEST_LABEL / 2).join('')}…${characters.slice(1 - LONGEST_LABEL / 2).join('')}`;
}

/** Ticks for a scale whose values may be tiny or in the millions. */
const plainTick = (value: number) => (Math.abs(value) < 1000 ? String(+value.toPrecision(6)) : figure(value));
