import { max } from 'd3-array';
import { counted, figure, percent } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { bar, remark, section, table } from '../page/parts.ts';
import { COLORS } from '../page/style.ts';
import type { Peak } from './line-peaks.ts';
import type { Subject } from './subject.ts';

const MOST_LINES = 12;

export function linesSection({ grid, lines, clock }: Subject): Content {
  if (lines.length === 0) return undefined;
  const limited = lines.filter((peak) => Number.isFinite(peak.limitMw));
  const rated = limited.some((peak) => peak.loading > 0);
  const shown = (rated ? limited : lines).slice(0, MOST_LINES);
  const fullBar = Math.max(1, max(shown, (peak) => peak.loading) ?? 1);
  const loading = (peak: Peak) => [
    percent(peak.loading, 0),
    bar(peak.loading / fullBar, peak.overflowMw > 0 ? COLORS.vermilion : COLORS.blue),
  ];
  const rows = shown.map((peak) => [
    html`${peak.name} <small>${peak.ends}${peak.after && `, ${peak.after}`}</small>`,
    clock.at(peak.hour),
    figure(peak.flowMw, 1),
    ...(Number.isFinite(peak.limitMw) ? [figure(peak.limitMw, 1), loading(peak)] : ['none', '–']),
  ]);
  return section(
    'Most loaded lines',
    !rated && remark('No line with a limit carries power, so these are the largest flows.'),
    table([['Line and its buses', 'Peak at', 'Flow (MW)', 'Limit (MW)', 'Loading'], ...rows]),
    lines.length > shown.length && remark(`${figure(shown.length)} of ${counted(lines.length, 'line')}.`),
    grid.contingencies.length > 0 &&
      remark(
        'A line that a contingency would bring to its emergency limit is shown in that state, against that limit.',
      ),
  );
}
