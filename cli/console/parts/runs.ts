import * as Plot from '@observablehq/plot';
import { max } from 'd3-array';
import type { Run } from '../../../shared/api/answers.ts';
import { amount, duration, figure } from '../../../shared/report/format.ts';
import { chart, logScale } from '../../../shared/report/page/chart.ts';
import { type Content, html } from '../../../shared/report/page/html.ts';
import { bar, legend, panel, panels, remark, section, table } from '../../../shared/report/page/parts.ts';
import { COLORS, SERIES_COLORS } from '../../../shared/report/page/style.ts';
import { convergencePanel } from '../../../shared/report/schedule/course.ts';
import { gapText } from '../../../shared/results/gap.ts';
import { TOLERANCE_MW } from '../../../shared/verify/violation.ts';
import * as words from '../../operator/words.ts';
import type { GridView, Move } from '../feed.ts';
import { failureOf } from '../messages.ts';
import { action } from './action.ts';

const MOST_REGIONS = 64;

/** Apart from the figures, which change at every look, so that a click is not lost to a redrawing. */
export function runHeading({ run, status }: GridView): Content {
  if (!run) return undefined;
  const isRunning = run.status === 'running';
  if (run.queued) return html`<h2>Waiting its turn</h2>`;
  return html`<h2>${isRunning ? 'Solving now' : 'The last run'}</h2>
${isRunning && status.role !== 'party' && action('End on the best schedule so far', '/settle', { runId: run.runId })}`;
}

export function runSection({ run, convergence, moves, status }: GridView): Content {
  if (!run) return undefined;
  if (run.queued) {
    return remark(
      `Asked for at ${words.localTime(run.started)}. A party has asked for many plans in a short time, so this one ` +
        "starts by itself when the run under way has ended, and a minute has passed since that party's last.",
    );
  }
  const facts = [
    `Started ${words.localTime(run.started)} (${words.CAUSES[run.kind]})`,
    run.status === 'running' ? `phase: ${run.phase}` : words.outcomeWords(run),
    duration(run.seconds),
    run.status === 'running' && run.residualMw !== null && `residual ${figure(run.residualMw, 2)} MW`,
    run.cost !== null && `best ${words.costWords(run.cost, run.held)}`,
    gapText(run) && `gap ${gapText(run)}`,
  ];
  return [
    remark(facts.filter(Boolean).join(' · ')),
    run.status === 'running' && status.unreachable && remark('That is the last that the coordinator told of it.'),
    panels('wide', convergencePanel(convergence, convergence.at(-1)?.seconds ?? 0), regionsPanel(run, moves)),
  ];
}

function regionsPanel({ regions }: Run, moves: Move[]): Content {
  if (regions.length === 0) return undefined;
  const most = Math.max(1, max(regions, ({ iterations }) => iterations) ?? 1);
  const rows = regions
    .slice(0, MOST_REGIONS)
    .map(({ name, iterations, changeMw }) => [
      name,
      typeof changeMw === 'number' ? amount(changeMw) : '–',
      [figure(iterations), bar(iterations / most, COLORS.blue)],
    ]);
  return panel(
    'By region',
    moves.length > regions.length && movesChart(regions, moves),
    table([['Region', 'Last move (MW)', 'Iterations'], ...rows]),
    regions.length > MOST_REGIONS && remark(`The first ${MOST_REGIONS} regions are shown.`),
  );
}

/** With more regions than colours, the lines show only how they spread. */
function movesChart(regions: Run['regions'], moves: Move[]): Content {
  const key =
    regions.length <= SERIES_COLORS.length
      ? regions.map(({ name }, at) => ({ label: name, color: SERIES_COLORS[at] }))
      : [];
  const colorOf = ({ region }: Move) => key.find(({ label }) => label === region)?.color ?? COLORS.blue;
  const mw = ({ changeMw }: Move) => Math.max(changeMw, TOLERANCE_MW);
  return [
    legend(key),
    chart("How far each region's iterations move it", {
      x: { label: 'Time (s)', zero: true },
      y: logScale('Move (MW)', TOLERANCE_MW, max(moves, mw) ?? 1),
      color: { type: 'identity' },
      marks: [Plot.lineY(moves, { x: 'seconds', y: mw, z: 'region', stroke: colorOf, strokeWidth: 1.2 })],
    }),
  ];
}

export function historySection({ runs, plans, status }: GridView): Content {
  const rows = runs.map((run) => {
    const plan = plans.find(({ runId }) => runId === run.runId);
    const hasResult = run.status !== 'running' && run.warnings !== undefined;
    const changed = plan?.changes ? `changed: ${words.changesInBrief(plan.changes)}` : undefined;
    const report = `/report?${new URLSearchParams({ run: run.runId })}`;
    return [
      html`${words.localTime(run.started)} <small>${words.CAUSES[run.kind]}</small>`,
      html`${words.outcomeWords(run)}${plan?.current && ', the current plan'} <small>${changed ?? failureOf(run, status)}</small>`,
      hasResult && [
        words.planCostWords({ cost: run.cost ?? 0, held: run.held, settlement: plan?.settlement }),
        status.role !== 'coordinator' && html` <small><a href="${report}" target="_blank">report</a></small>`,
      ],
    ];
  });
  return section(
    'History',
    rows.length > 0 ? table([['Started', 'Outcome', 'Cost'], ...rows], 2) : remark('No run yet.'),
  );
}
