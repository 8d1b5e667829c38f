import { range } from 'd3-array';
import type { ServedPlan } from '../../../shared/api/answers.ts';
import type { PlanChanges } from '../../../shared/operations/changes.ts';
import { HOUR_MS } from '../../../shared/operations/time.ts';
import { dollars, figure } from '../../../shared/report/format.ts';
import { type Content, html } from '../../../shared/report/page/html.ts';
import { folded, legend, panel, panels, remark, section, table } from '../../../shared/report/page/parts.ts';
import { spellChart } from '../../../shared/report/page/spells.ts';
import { COLORS } from '../../../shared/report/page/style.ts';
import { paymentsSection, settlementSection } from '../../../shared/report/settlement.ts';
import { spellsOf } from '../../../shared/report/switches.ts';
import { TOLERANCE_MW } from '../../../shared/verify/violation.ts';
import * as words from '../../operator/words.ts';
import type { GridView } from '../feed.ts';
import { supplyPanel } from './supply.ts';

const FEW_UNITS = 12;
const MOST_BARS = 30;
const [MOST_SHOWN, MOST_FOLDED] = [8, 300];

/** Where the present lies in a plan, to a few minutes, so that a chart is not drawn anew at every look. */
export function presentIn(
  plan: Pick<ServedPlan, 'from' | 'stepMinutes' | 'times'>,
  nowMs: number,
): { step: number; hour?: number } {
  const hour = (nowMs - Date.parse(plan.from)) / HOUR_MS;
  const step = Math.floor((hour * 60) / plan.stepMinutes);
  return { step, hour: step >= 0 && step < plan.times.length ? Math.floor(hour * 30) / 30 : undefined };
}

export function planSection({ plan, nowMs }: GridView): Content {
  if (!plan || !words.hasUnits(plan)) return undefined;
  const { step, hour } = presentIn(plan, nowMs);
  const coming = words.switchRows(plan, step);
  return section(
    'The plan',
    remark(words.clockOf(plan).period),
    panels(
      'wide',
      supplyPanel(plan, hour),
      unitsPanel(plan, hour),
      panel(
        'Starts and stops, from this step on',
        coming.length > 0 ? longTable(['Time', 'Unit', 'Change', 'Until'], coming, 4) : remark('None.'),
      ),
      outputPanel(plan, Math.max(0, step)),
    ),
  );
}

export function statementSection({ plan }: GridView): Content {
  if (!plan) return undefined;
  const [own, payments] = [words.statementIn(plan), words.paymentsIn(plan)];
  const timeOf = (step: number) => words.clockOf(plan).at(((step - 1) * plan.stepMinutes) / 60);
  return own ? settlementSection([own], timeOf) : payments && paymentsSection(payments);
}

export function changesSection({ plan }: GridView): Content {
  if (!plan || !words.hasUnits(plan)) return undefined;
  const { changes } = plan;
  if (!changes) return section('What changed', remark('There is no earlier plan to compare this one with.'));
  const [statuses, outputs] = [words.statusChangeRows(plan, changes), words.outputChangeRows(plan, changes)];
  return section(
    'What changed',
    remark(
      `From the last plan, in the hours that both cover: ${words.changesInBrief(changes)}. ${costsOf(plan, changes)}`,
    ),
    panels(
      'wide',
      statuses.length > 0 && panel('Status', longTable(['Unit', 'Change', 'When'], statuses, 3)),
      outputs.length > 0 && panel('Output', longTable(['Unit', 'Most at', 'By', 'In all'], outputs, 2)),
    ),
  );
}

function costsOf({ Summary }: ServedPlan, changes: PlanChanges): string {
  const { lastSharedStepsCost: before, sharedStepsCost } = changes;
  if (before === undefined) return '';
  const own =
    changes.sharedStepsPayment === undefined ? "This party's own cost in them" : "This party's net cost in them";
  const whose = Summary.party === undefined ? 'Their whole cost' : own;
  return `${whose}, with any penalties, went from ${dollars(before)} to ${dollars(before + sharedStepsCost)}.`;
}

export function longTable(headings: string[], rows: Content[][], textColumns: number): Content {
  const more = rows.slice(MOST_SHOWN, MOST_SHOWN + MOST_FOLDED);
  return [
    table([headings, ...rows.slice(0, MOST_SHOWN)], textColumns),
    more.length > 0 && folded(`The next ${figure(more.length)}`, table([headings, ...more], textColumns)),
  ];
}

function unitsPanel(plan: ServedPlan, nowHour?: number): Content {
  const units = words.unitsOf(plan);
  const drawsAll = units.length <= FEW_UNITS;
  const chosen = drawsAll ? units : units.filter(({ on, wasOn }) => on.includes(!wasOn));
  if (chosen.length === 0) return undefined;
  const rows = chosen.slice(0, MOST_BARS).map(({ name, on }) => ({
    name,
    spells: spellsOf(on.length, plan.stepMinutes / 60, (step) => on[step]),
  }));
  return panel(
    drawsAll ? 'Thermal units' : 'Units that switch',
    legend([
      { label: 'On', color: COLORS.blue },
      { label: 'Off', color: COLORS.pale },
    ]),
    spellChart('Which units are on when', rows, words.clockOf(plan).axis(5), nowHour),
    chosen.length > MOST_BARS && remark(`${MOST_BARS} of ${figure(chosen.length)} are drawn.`),
  );
}

/** The set points of the present step and the next two. Units that are out come first, and those that stay off go. */
function outputPanel(plan: ServedPlan, fromStep: number): Content {
  const steps = range(fromStep, Math.min(fromStep + 3, plan.times.length));
  const isOut = (unit: string, step: number) =>
    plan.Summary.outages.some(
      ({ kind, name, fromStep, untilStep }) =>
        kind === 'generator' && name === unit && fromStep <= step && step < untilStep,
    );
  const cell = (name: string, mw: number, step: number) =>
    isOut(name, step) ? html`<strong class="bad-mark">out</strong>` : figure(mw, 1);
  const rows = Object.entries({ ...plan['Thermal production (MW)'], ...plan['Profiled production (MW)'] })
    .map(([name, mw]) => ({ name, mw, out: steps.some((step) => isOut(name, step)) }))
    .filter(({ mw, out }) => out || steps.some((step) => Math.abs(mw[step]) > TOLERANCE_MW))
    .sort((a, b) => Number(b.out) - Number(a.out) || b.mw[fromStep] - a.mw[fromStep])
    .map(({ name, mw }) => [name, ...steps.map((step) => cell(name, mw[step], step))]);
  const times = steps.map((step) => words.localTime(plan.times[step]).slice(-5));
  return rows.length > 0 && panel('Output (MW)', longTable(['Unit', ...times], rows, 1));
}
