/** The page of a case with scenarios: the commitments once, and how all else spreads. */

import { max, median, min, range, sum } from 'd3-array';
import type { Case } from '../../grid/case.ts';
import type { Scenario } from '../../grid/scenarios.ts';
import { expected } from '../../grid/scenarios.ts';
import type { Table } from '../../grid/schedule.ts';
import type { Series } from '../../grid/series.ts';
import type { Comparison, Solution } from '../../grid/solution.ts';
import { perMwh } from '../../results/sections.ts';
import type { Verdict } from '../../verify/check.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { comparisonRows } from '../comparison.ts';
import { amount, dollars, figure, percent } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { folded, legend, panel, panels, remark, section, type Tile, table } from '../page/parts.ts';
import { stepChart, totalByStep } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import { commitmentSection } from './commitment.ts';
import { courseSection } from './course.ts';
import { overview, reliefOf, statementsSection } from './overview.ts';
import { priceCaution } from './prices.ts';
import { risksSection } from './risks.ts';
import type { Subject } from './subject.ts';

/** `verdict` is on all scenarios together, and `subjects` has each by itself. */
export interface Outlook extends Solution {
  grid: Case;
  scenarios: readonly Scenario[];
  verdict: Verdict;
  subjects: Subject[];
}

const MOST_DETAILED = 10;
const MOST_UNITS = 12;

export function scenarioSections(outlook: Outlook): Content {
  const { grid, summary, verdict, statements, subjects } = outlook;
  const ties = outlook.ties?.map((tie) => ({ ...tie, revenue: expected(grid, tie.revenue) }));
  const whole = { ...subjects[0], summary, verdict, statements, ties };
  return [
    overview(whole, riskTiles(outlook)),
    scenariosSection(outlook),
    statementsSection(whole),
    commitmentSection(subjects[0]),
    spreadSection(outlook),
    courseSection(subjects[0]),
  ];
}

const largest = (rows: Table): number => {
  const mw = max(rows, (row) => max(row)) ?? 0;
  return mw > TOLERANCE_MW ? mw : 0;
};

function troubleOf(subject: Subject) {
  const { verdict } = subject;
  return {
    ...reliefOf(subject),
    overloadMw: largest([...verdict.overflowMw, ...verdict.interfaceOverflowMw]),
    shortMw: largest(verdict.shortfallMw),
  };
}

function riskTiles({ grid, scenarios, subjects }: Outlook): Tile[] {
  const troubles = subjects.map(troubleOf);
  const tile = (label: string, key: keyof ReturnType<typeof troubleOf>, unit: string): Tile => {
    const hit = range(scenarios.length).filter((s) => troubles[s][key] > 0);
    if (hit.length === 0) return { label, value: 'None', detail: 'in any scenario', tone: 'good' };
    const chance = percent(
      sum(hit, (s) => scenarios[s].probability),
      1,
    );
    const detail = `scenarios, with a chance of ${chance}; up to ${amount(max(troubles, (one) => one[key]) ?? 0)} ${unit}`;
    return { label, value: `In ${hit.length} of ${scenarios.length}`, detail, tone: 'bad' };
  };
  return [
    tile('Load shed', 'shedMwh', 'MWh'),
    tile('Overloads', 'overloadMw', 'MW'),
    ...(grid.reserves.length > 0 && !grid.outside ? [tile('Reserves short', 'shortMw', 'MW')] : []),
  ];
}

function scenariosSection({ scenarios, subjects, summary, verdict }: Outlook): Content {
  const troubles = subjects.map(troubleOf);
  const shown = (value: number) => (value > 0 ? amount(value) : '–');
  const rows = scenarios.map(({ name, probability }, s) => [
    name,
    percent(probability, 1),
    dollars(subjects[s].verdict.cost),
    ...[troubles[s].shedMwh, troubles[s].spilledMwh, troubles[s].overloadMw, troubles[s].shortMw].map(shown),
  ]);
  const mean = (key: 'shedMwh' | 'spilledMwh') =>
    shown(sum(scenarios, ({ probability }, s) => probability * troubles[s][key]));
  const worstFirst = range(scenarios.length).sort((a, b) => subjects[b].verdict.cost - subjects[a].verdict.cost);
  return section(
    'Scenarios',
    remark('Units start and stop alike in every scenario. All else is dispatched in each, once it is known.'),
    table([
      ['Scenario', 'Probability', 'Cost', 'Shed (MWh)', 'Spilled (MWh)', 'Worst overload (MW)', 'Reserve short (MW)'],
      ...rows,
      [
        html`<strong>Expected</strong>`,
        '',
        html`<strong>${dollars(verdict.cost)}</strong>`,
        mean('shedMwh'),
        mean('spilledMwh'),
        '',
        '',
      ],
    ]),
    summary.comparison && comparisonPanel(verdict.cost, summary.comparison),
    worstFirst
      .slice(0, MOST_DETAILED)
      .map((s) => folded(`What is at risk in ${scenarios[s].name}`, risksSection(subjects[s]))),
    scenarios.length > MOST_DETAILED && remark(`Those are the ${MOST_DETAILED} dearest scenarios.`),
  );
}

function comparisonPanel(cost: number, comparison: Comparison): Content {
  const { gap } = comparison;
  return panel(
    'What the scenarios were worth',
    table([['Commitments', 'Expected cost', 'Beside this schedule'], ...comparisonRows(cost, comparison)]),
    remark(
      "The mean forecast's commitments are dispatched in every scenario. Perfect foresight commits for each as if it were known. " +
        (gap === null
          ? 'Those runs are not proven near their optima.'
          : `Those runs are proven within ${percent(gap)} of their optima.`),
    ),
  );
}

function spreadSection(outlook: Outlook): Content {
  const { grid, subjects, summary } = outlook;
  const spread = (caption: string, quantity: string, valuesOf: (subject: Subject) => number[]) => {
    const rows = subjects.map(valuesOf);
    const edge = (pick: typeof min) => rows[0].map((_, t) => pick(rows, (row) => row[t]) ?? 0);
    const mean = { label: 'Expected', color: COLORS.ink, values: expected(grid, rows.flat()) };
    const band = { label: 'Lowest to highest scenario', color: '#f5d999', low: edge(min), high: edge(max) };
    return panel(
      caption,
      legend([mean, band]),
      stepChart(`${caption}, over the scenarios`, subjects[0].clock, { quantity, band, lines: [mean] }),
    );
  };
  const power = (caption: string, rowsOf: (subject: Subject) => readonly Series[]) =>
    subjects.some((subject) => rowsOf(subject).some((row) => row.some((mw) => Math.abs(mw) > TOLERANCE_MW))) &&
    spread(caption, 'Power (MW)', (subject) => totalByStep(subject.grid.steps, rowsOf(subject)));
  return section(
    'The spread of dispatch and prices',
    priceCaution(summary),
    panels(
      'wide',
      power('Load', (one) => one.grid.buses.map(({ loadMw }) => loadMw)),
      power('Thermal output', ({ schedule }) => schedule.thermalMw),
      power('Profiled output', ({ schedule }) => schedule.profiledMw),
      power('Storage, net of charging', ({ schedule }) => [
        ...schedule.dischargeMw,
        ...schedule.chargeMw.map((row) => row.map((mw) => -mw)),
      ]),
      power('Net export', (one) => one.grid.outside?.exportMw ?? []),
      power('Load shed', ({ schedule }) => schedule.shedMw),
      spread('Price at the median bus', 'Price ($/MWh)', (one) =>
        range(one.grid.steps).map((t) => perMwh(median(one.prices, (row) => row[t]) ?? 0, t, one.grid)),
      ),
      unitsPanel(outlook),
    ),
  );
}

function unitsPanel({ grid, subjects }: Outlook): Content {
  const units = grid.thermal
    .map(({ name }, g) => {
      const mwh = subjects.map(({ schedule, stepHours }) => stepHours * sum(schedule.thermalMw[g]));
      return { name, least: Math.min(...mwh), mean: expected(grid, mwh)[0], most: Math.max(...mwh) };
    })
    .filter(({ least, most }) => most - least > 0.05)
    .sort((a, b) => b.most - b.least - (a.most - a.least));
  const rows = units
    .slice(0, MOST_UNITS)
    .map(({ name, least, mean, most }) => [name, ...[least, mean, most].map((mwh) => figure(mwh, 1))]);
  return (
    units.length > 0 &&
    panel('Thermal units whose energy differs most', table([['Unit', 'Least (MWh)', 'Expected', 'Most'], ...rows]))
  );
}
