import { type Content, html, Markup } from '../../shared/report/page/html.ts';
import { COLORS, STYLE } from '../../shared/report/page/style.ts';
import { localTime } from '../operator/words.ts';
import type { GridView } from './feed.ts';
import { action } from './parts/action.ts';
import { heading, headingWithoutGrid } from './parts/heading.ts';
import { OUTAGE_FORM, outagesTable } from './parts/outages.ts';
import { overview } from './parts/overview.ts';
import { changesSection, planSection, statementSection } from './parts/plan.ts';
import { poolSection } from './parts/pool.ts';
import { historySection, runHeading, runSection } from './parts/runs.ts';

/** What the page asks for again and again. */
export interface Live {
  /** The grid that is shown, and that the page's forms act on. */
  grid?: string;
  title?: string;
  /** When this was so, by the page's clock. */
  time?: string;
  /** HTML, by the id of the element that holds it. */
  parts: Record<string, string>;
  /** How long to wait before asking again. */
  pauseMs: number;
}

const [BUSY_PAUSE_MS, IDLE_PAUSE_MS] = [700, 2_000];

const PARTS = {
  overview,
  pool: poolSection,
  plan: planSection,
  changes: changesSection,
  statement: statementSection,
  outages: outagesTable,
  'run-heading': runHeading,
  run: runSection,
  history: historySection,
};

const textOf = (content: Content) => html`${content}`.text;

export function liveOf(grids: readonly string[], view: GridView): Live {
  const parts = Object.entries(PARTS).map(([id, draw]) => [id, textOf(draw(view))]);
  return {
    grid: view.status.name,
    title: view.status.party ?? view.status.name,
    time: localTime(view.status.now),
    parts: { heading: textOf(heading(grids, view)), ...Object.fromEntries(parts) },
    pauseMs: view.run?.status === 'running' ? BUSY_PAUSE_MS : IDLE_PAUSE_MS,
  };
}

/** `gone` is the grid that the page asked for, if it named one. */
export function withoutGrid(grids: readonly string[], gone?: string): Live {
  return { parts: { heading: textOf(headingWithoutGrid(grids, gone)) }, pauseMs: IDLE_PAUSE_MS };
}

const CONSOLE_STYLE = `
header form { float: right; margin-left: 16px; }
nav { margin-bottom: 1em; }
nav a { display: inline-block; padding: 2px 10px; border-radius: 3px; background: #f4f6f8; }
nav [aria-current] { background: ${COLORS.ink}; color: #fff; }
a { color: ${COLORS.blue}; }
button, input { box-sizing: border-box; min-height: 2.3em; border: 1px solid #7d8892; border-radius: 3px; font: inherit; }
button { padding: 0 .9em; background: #fff; color: ${COLORS.ink}; cursor: pointer; white-space: nowrap; }
button:disabled { opacity: .5; cursor: wait; }
header button, #outage button { border-color: ${COLORS.blue}; background: ${COLORS.blue}; color: #fff; }
#outage { display: grid; grid-template-columns: repeat(auto-fit, minmax(15em, 1fr)); gap: 10px 14px; align-items: end; margin-top: 14px; }
#outage input { display: block; width: 100%; padding: 0 .4em; }
#outage small { display: inline; }
#history small { display: block; margin: 0; }
.alert { margin: 0 0 10px; padding: 8px 12px; border-left: 4px solid ${COLORS.green}; background: #e6f5f0; }
.alert.caution { border-color: ${COLORS.orange}; background: #fdf5e3; }
.alert.bad { border-color: ${COLORS.vermilion}; background: #fbeade; }
.alert:empty { display: none; }
#contact { position: sticky; top: 0; z-index: 1; font-weight: 600; }
#said { position: fixed; right: 14px; bottom: 4px; max-width: min(34em, 100vw - 56px); box-shadow: 0 1px 8px #0005; white-space: pre-line; }
.lost #grid { opacity: .55; }
body:not([data-grid]) :is(#grid, header form) { display: none; }
`;

/** The forms are outside the parts, so that nothing typed is lost when a part is drawn anew. */
export const SHELL = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>tieline console</title>
<style>${new Markup(STYLE + CONSOLE_STYLE)}</style>
<script src="/page.js" defer></script>
</head>
<body><main>
<p id="contact" class="alert bad" role="alert"></p>
<header>${action('Plan now', '/plan')}<div id="heading"></div></header>
<noscript>The console needs JavaScript.</noscript>
<div id="grid">
<div id="overview"></div>
<div id="plan"></div>
<div id="changes"></div>
<div id="statement"></div>
<div id="pool"></div>
<section><h2>Outages</h2><div id="outages"></div>${OUTAGE_FORM}</section>
<section><div id="run-heading"></div><div id="run"></div></section>
<div id="history"></div>
</div>
<p id="said" class="alert" role="status"></p>
</main></body>
</html>
`.text;
