import { max, maxIndex, minIndex, range, sum } from 'd3-array';
import type { Series } from '../../grid/case.ts';
import { TOLERANCE_MW } from '../../verify/violation.ts';
import { amount, counted, figure } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { remark, section, table } from '../page/parts.ts';
import { totalByStep } from '../page/steps.ts';
import { spellsOf } from '../switches.ts';
import type { Peak } from './line-peaks.ts';
import type { Subject } from './subject.ts';
import { transfersOf } from './transfers.ts';

const MOST_OF_A_KIND = 6;
const MOST_SPELLS = 3;
/** A line with less room than this is at its limit. */
const LEAST_ROOM_MW = 0.1;

/** One way in which a schedule falls short, with the MW by which each element does so in each step. */
interface Breach {
  what: string;
  elements: { where: string; mw: Series }[];
}

/** What is shed, overloaded or short, and then what has no room left. */
export function risksSection(subject: Subject): Content {
  const lines = subject.lines
    .filter(({ flowMw }) => flowMw > LEAST_ROOM_MW)
    .map((line) => ({ ...line, where: lineInWords(line), limitMw: () => line.limitMw }));
  const interfaces = transfersOf(subject)
    .filter(({ kind }) => kind === 'Interface')
    .map(({ name, excessMw, flowMw }) => ({ where: name, excessMw, limitMw: (step: number) => flowMw[step] }));
  const rows = [
    ...breachesOf(subject).flatMap((breach) => breachRows(subject, breach)),
    ...fullRows(subject, 'Line at its limit', lines),
    ...fullRows(subject, 'Interface at its limit', interfaces),
  ];
  return section(
    'At risk',
    rows.length > 0
      ? table([['What', 'Where', `When (${subject.clock.unit})`, 'At worst'], ...rows], 3)
      : remark('Nothing is shed, overloaded or short, and no line is at its limit.'),
    subject.grid.outside
      ? remark("This covers the party's own elements, and not its ties or the pooled reserves.")
      : spareCapacity(subject),
  );
}

const lineInWords = ({ name, ends, after }: Peak) => `${name} (${ends})${after ? `, ${after}` : ''}`;

function breachesOf({ grid, schedule, verdict, lines }: Subject): Breach[] {
  const named = (elements: readonly { name: string }[], mw: readonly Series[]) =>
    elements.map(({ name }, index) => ({ where: name, mw: mw[index] }));
  const withTotal = (buses: Breach['elements']) => {
    const rows = buses.map(({ mw }) => mw).filter((mw) => mw.some((one) => one > TOLERANCE_MW));
    return rows.length > 1 ? [{ where: 'All buses together', mw: totalByStep(grid.steps, rows) }, ...buses] : buses;
  };
  return [
    { what: 'Load shed', elements: withTotal(named(grid.buses, schedule.shedMw)) },
    { what: 'Line overloaded', elements: lines.map((line) => ({ where: lineInWords(line), mw: line.excessMw })) },
    { what: 'Interface overloaded', elements: named(grid.interfaces, verdict.interfaceOverflowMw) },
    { what: 'Reserve short', elements: named(grid.reserves, verdict.shortfallMw) },
    { what: 'Surplus spilled', elements: withTotal(named(grid.buses, schedule.surplusMw)) },
  ];
}

function breachRows(subject: Subject, { what, elements }: Breach): Content[][] {
  const label = html`<strong class="bad-mark">${what}</strong>`;
  const worstFirst = elements
    .map((element) => ({ ...element, worstMw: max(element.mw) ?? 0 }))
    .filter(({ worstMw }) => worstMw > TOLERANCE_MW)
    .sort((a, b) => b.worstMw - a.worstMw);
  return firstRows(label, worstFirst, ({ where, mw, worstMw }) => [
    where,
    when(subject, (step) => mw[step] > TOLERANCE_MW),
    `by ${amount(worstMw)} MW`,
  ]);
}

/** Lines and interfaces that are not overloaded and have no room left, those that are so for longest first. */
function fullRows(
  subject: Subject,
  what: string,
  limits: { where: string; excessMw: Series; limitMw(step: number): number }[],
): Content[][] {
  const isFull = (excessMw: number) => excessMw > -LEAST_ROOM_MW;
  const longestFirst = limits
    .filter(({ excessMw }) => excessMw.some(isFull) && excessMw.every((mw) => mw <= TOLERANCE_MW))
    .sort((a, b) => b.excessMw.filter(isFull).length - a.excessMw.filter(isFull).length);
  return firstRows(what, longestFirst, ({ where, excessMw, limitMw }) => [
    where,
    when(subject, (step) => isFull(excessMw[step])),
    `at ${amount(limitMw(excessMw.findIndex(isFull)))} MW`,
  ]);
}

function firstRows<T>(label: Content, items: T[], cells: (item: T) => string[]): Content[][] {
  const more = items.length - MOST_OF_A_KIND;
  return [
    ...items.slice(0, MOST_OF_A_KIND).map((item) => [label, ...cells(item)]),
    ...(more > 0 ? [[label, `and ${figure(more)} more`, '', '']] : []),
  ];
}

function when({ grid, stepHours, clock }: Subject, holds: (step: number) => boolean): string {
  const spells = spellsOf(grid.steps, stepHours, holds);
  const listed = spells.slice(0, MOST_SPELLS).map(([from, until]) => clock.between(from, until));
  const more = spells.length - MOST_SPELLS;
  return listed.join(', ') + (more > 0 ? `, and ${counted(more, 'more time')}` : '');
}

/** Ramps and lines aside: the step in which the other running units could least make up for the loss of one. */
function spareCapacity({ grid, schedule, clock, stepHours }: Subject): Content {
  const margins = range(grid.steps).flatMap((step) => {
    const running = grid.thermal.flatMap(({ name, curve }, unit) =>
      schedule.on[unit][step] > 0.5
        ? [{ name, mw: schedule.thermalMw[unit][step], mostMw: curve[step].mw.at(-1) ?? 0 }]
        : [],
    );
    if (running.length < 2) return [];
    const lost = running[maxIndex(running, ({ mostMw }) => mostMw)];
    const spareMw = sum(running, (unit) => (unit === lost ? 0 : Math.max(0, unit.mostMw - unit.mw)));
    return [{ step, lost, spareMw }];
  });
  if (margins.length === 0) return undefined;
  const { step, lost, spareMw } = margins[minIndex(margins, ({ lost, spareMw }) => spareMw - lost.mw)];
  return remark(
    `The loss of a unit would be hardest to cover at ${clock.at(step * stepHours)}: ${lost.name} then gives ` +
      `${figure(lost.mw, 1)} MW, and the other running units have ${figure(spareMw, 1)} MW to spare, ramps and lines aside.`,
  );
}
