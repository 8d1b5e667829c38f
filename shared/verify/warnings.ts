import { listNames, quote } from '../formats/messages.ts';
import type { Case, Series } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { byStep } from './audit.ts';
import { TOLERANCE_MW } from './violation.ts';

type Excesses = Record<'overflowMw' | 'interfaceOverflowMw' | 'shortfallMw', Table>;

const figure = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 3 });

/** What the rules allow at a penalty, and an operator must still be told. */
export function penaltyWarnings(grid: Case, schedule: Schedule, derived: Excesses): string[] {
  const { buses, lines, interfaces, reserves } = grid;
  const overflowMw = whereSoft(derived.overflowMw, (line) => lines[line].overflowPenalty);
  const interfaceMw = whereSoft(derived.interfaceOverflowMw, (at) => interfaces[at].overflowPenalty);
  const shortfallMw = whereSoft(derived.shortfallMw, (reserve) => reserves[reserve].shortfallPenalty);
  return [
    ...warningOf('Load is shed', ['at bus', 'at buses'], buses, schedule.shedMw, byStep(grid, schedule.shedMw)),
    ...warningOf(
      'Surplus power is spilled',
      ['at bus', 'at buses'],
      buses,
      schedule.surplusMw,
      byStep(grid, schedule.surplusMw),
    ),
    ...warningOf('Flow limits are overloaded', ['on line', 'on lines'], lines, overflowMw),
    ...warningOf('Flow limits are overloaded', ['on interface', 'on interfaces'], interfaces, interfaceMw),
    ...warningOf('There is a shortfall', ['in reserve', 'in reserves'], reserves, shortfallMw),
  ];
}

/** Beyond a hard limit it is a broken rule, and no warning. */
const whereSoft = (table: Table, penaltyOf: (element: number) => Series): Table =>
  table.map((row, element) => {
    const penalty = penaltyOf(element);
    return penalty.includes(Infinity) ? row.map((mw, t) => (penalty[t] < Infinity ? mw : 0)) : row;
  });

/** Names the elements with the largest peak first. Where their MW add up, `totalMw` is that sum by step. */
function warningOf(
  event: string,
  [one, many]: string[],
  elements: readonly { name: string }[],
  table: Table,
  totalMw?: Series,
): string[] {
  const peaks = table
    .map((mw, index) => ({ name: elements[index].name, mw, peakMw: mw.reduce((a, b) => Math.max(a, b), 0) }))
    .filter(({ peakMw }) => peakMw > TOLERANCE_MW)
    .sort((a, b) => b.peakMw - a.peakMw);
  if (peaks.length === 0) return [];
  const mw = totalMw ?? peaks[0].mw;
  const peakMw = Math.max(...mw);
  const steps = mw.filter((_, t) => peaks.some((peak) => peak.mw[t] > TOLERANCE_MW)).length;
  const place = `${peaks.length === 1 ? one : many} ${listNames(peaks.map(({ name }) => name))}`;
  const time = steps === 1 ? 'in one step' : `in ${steps} steps`;
  const whose = peaks.length === 1 ? '' : totalMw ? ' in all' : ` for ${quote(peaks[0].name)}`;
  return [`${event} ${place} ${time}; the most is ${figure(peakMw)} MW${whose}, in step ${mw.indexOf(peakMw) + 1}.`];
}
