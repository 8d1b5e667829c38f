import { max } from 'd3-array';
import type { Run } from '../../../shared/api/answers.ts';
import { dollars, duration, figure } from '../../../shared/report/format.ts';
import { type Content, html } from '../../../shared/report/page/html.ts';
import { bar, panel, panels, remark, section, table } from '../../../shared/report/page/parts.ts';
import { COLORS } from '../../../shared/report/page/style.ts';
import { convergencePanel } from '../../../shared/report/schedule/course.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { action } from './action.ts';

const MOST_REGIONS = 64;

/** Apart from the figures, which change at every look, so that a click is not lost to a redrawing. */
export function runHeading({ run }: GridView): Content {
  if (!run) return undefined;
  const isRunning = run.status === 'running';
  return html`<h2>${isRunning ? 'Solving now' : 'The last run'}</h2>
${isRunning && action('End on the best schedule so far', '/settle', { runId: run.runId })}`;
}

export function runSection({ run, convergence }: GridView): Content {
  if (!run) return undefined;
  const facts = [
    `Started ${words.localTime(run.started)} (${words.CAUSES[run.kind]})`,
    run.status === 'running' ? `phase: ${run.phase}` : run.status,
    duration(run.seconds),
    run.status === 'running' && run.residualMw !== null && `residual ${figure(run.residualMw, 2)} MW`,
    run.cost === null ? 'no valid schedule' : `best ${dollars(run.cost)}, gap ${words.gapWords(words.gapOf(run))}`,
  ];
  return [
    remark(facts.filter(Boolean).join(' · ')),
    panels('wide', convergencePanel(convergence, convergence.at(-1)?.seconds ?? 0), regionsPanel(run)),
  ];
}

function regionsPanel({ regions }: Run): Content {
  if (regions.length === 0) return undefined;
  const most = Math.max(1, max(regions, ({ iterations }) => iterations) ?? 1);
  const rows = regions
    .slice(0, MOST_REGIONS)
    .map(({ name, iterations }) => [name, [figure(iterations), bar(iterations / most, COLORS.blue)]]);
  return panel(
    'By region',
    table([['Region', 'Iterations'], ...rows]),
    regions.length > MOST_REGIONS && remark(`The first ${MOST_REGIONS} regions are shown.`),
  );
}

export function historySection({ runs, plans }: GridView): Content {
  const rows = runs.map((run) => {
    const plan = plans.find(({ runId }) => runId === run.runId);
    const hasResult = run.status !== 'running' && run.warnings !== undefined;
    const changed = plan?.changes ? `changed: ${words.changesInBrief(plan.changes)}` : undefined;
    const report = `/report?${new URLSearchParams({ run: run.runId })}`;
    return [
      html`${words.localTime(run.started)} <small>${words.CAUSES[run.kind]}</small>`,
      html`${run.status}${plan?.current && ', the current plan'} <small>${changed ?? run.message}</small>`,
      hasResult && html`${dollars(run.cost ?? 0)} <small><a href="${report}" target="_blank">report</a></small>`,
    ];
  });
  return section(
    'History',
    rows.length > 0 ? table([['Started', 'Outcome', 'Cost'], ...rows], 2) : remark('No run yet.'),
  );
}
