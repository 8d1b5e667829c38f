import * as Plot from '@observablehq/plot';
import { max } from 'd3-array';
import type { Phase, Trace } from '../../grid/solution.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { figure } from '../format.ts';
import { chart, logScale } from '../page/chart.ts';
import type { Content } from '../page/html.ts';
import { legend, panel, panels, remark, section } from '../page/parts.ts';
import { spellChart } from '../page/spells.ts';
import { COLORS } from '../page/style.ts';
import type { Subject } from './subject.ts';

const MOST_POINTS = 600;
const MOST_REGIONS = 64;

const PHASES: Record<Phase, { label: string; color: string }> = {
  relax: { label: 'Relax', color: COLORS.sky },
  commit: { label: 'Commit', color: COLORS.vermilion },
  dispatch: { label: 'Dispatch', color: COLORS.green },
  settle: { label: 'Settle', color: COLORS.ink },
};

/** How the run went: its convergence, and who computed when. */
export function courseSection(subject: Subject): Content {
  const { trace } = subject;
  const lastSpell = max(trace?.timeline ?? [], (spells) => spells.at(-1)?.[1]) ?? 0;
  const endSeconds = Math.max(lastSpell, trace?.convergence.at(-1)?.seconds ?? 0);
  if (!trace || endSeconds === 0) return undefined;
  return section(
    'The course of the run',
    panels(
      'wide',
      convergencePanel(trace.convergence, endSeconds),
      lastSpell > 0 && timelinePanel(subject, trace, endSeconds),
    ),
  );
}

export function convergencePanel(convergence: Trace['convergence'], endSeconds: number): Content {
  const stride = Math.ceil(convergence.length / MOST_POINTS);
  // Before any region has iterated, a residual of 0 means nothing.
  const first = Math.max(
    0,
    convergence.findIndex(({ residualMw }) => residualMw > 0),
  );
  const points = convergence
    .filter(({ phase }, i) => i >= first && (i % stride === 0 || phase !== convergence[i + 1]?.phase))
    .filter(({ residualMw }) => Number.isFinite(residualMw))
    .map(({ seconds, phase, residualMw }) => ({ seconds, ...PHASES[phase], mw: Math.max(residualMw, TOLERANCE_MW) }));
  if (points.length === 0) return undefined;
  return panel(
    'Convergence by phase',
    legend(Object.values(PHASES).filter(({ label }) => points.some((point) => point.label === label))),
    chart('The residual over time, by phase', {
      x: { label: 'Time (s)', domain: [0, endSeconds] },
      y: logScale('Residual (MW)', TOLERANCE_MW, max(points, ({ mw }) => mw) ?? 1),
      color: { type: 'identity' },
      marks: [
        Plot.lineY(points, { x: 'seconds', y: 'mw', stroke: '#b5bdc4', strokeWidth: 1 }),
        Plot.dot(points, { x: 'seconds', y: 'mw', fill: 'color', r: 2.2 }),
      ],
    }),
    remark(`How far the regions are from agreeing. A residual below ${TOLERANCE_MW} MW is drawn at that level.`),
  );
}

function timelinePanel({ summary }: Subject, { timeline }: Trace, endSeconds: number): Content {
  const rows = summary.regions
    .slice(0, MOST_REGIONS)
    .map(({ name, iterations }, region) => ({ name: `${name} (${iterations})`, spells: timeline[region] ?? [] }));
  return panel(
    'Computing and waiting, by region',
    legend([
      { label: 'Computing', color: COLORS.blue },
      { label: 'Waiting', color: COLORS.pale },
    ]),
    spellChart('When each region computed', rows, { label: 'Time (s)', domain: [0, endSeconds] }),
    remark(
      `Waiting is for neighbours or for a free worker. Iterations are in brackets. ` +
        `The degree of asynchrony, fewest iterations over most, is ${figure(summary.asynchrony, 2)}.`,
    ),
    summary.regions.length > MOST_REGIONS && remark(`The first ${MOST_REGIONS} regions are shown.`),
  );
}
