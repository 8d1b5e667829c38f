import { listNames } from '../formats/messages.ts';
import type { Case } from '../grid/case.ts';
import type { Schedule, Table } from '../grid/schedule.ts';
import { TOLERANCE_MW } from './violation.ts';

const figure = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 3 });

/** What the rules allow at a penalty, and an operator must still be told. */
export function penaltyWarnings(grid: Case, schedule: Schedule, overflowMw: Table, shortfallMw: Table): string[] {
  const softShortfallMw = shortfallMw.map((row, index) =>
    row.map((mw, t) => (grid.reserves[index].shortfallPenalty[t] < Infinity ? mw : 0)),
  );
  return [
    ...warningOf('Load is shed', ['at bus', 'at buses'], grid.buses, schedule.shedMw),
    ...warningOf('Surplus power is spilled', ['at bus', 'at buses'], grid.buses, schedule.surplusMw),
    ...warningOf('Flow limits are overloaded', ['on line', 'on lines'], grid.lines, overflowMw),
    ...warningOf('There is a shortfall', ['in reserve', 'in reserves'], grid.reserves, softShortfallMw),
  ];
}

/** Names the elements with the largest peak first. */
function warningOf(
  event: string,
  [one, many]: string[],
  elements: readonly { name: string }[],
  table: Table,
): string[] {
  const peaks = table
    .map((mw, index) => ({ name: elements[index].name, mw, peakMw: mw.reduce((a, b) => Math.max(a, b), 0) }))
    .filter(({ peakMw }) => peakMw > TOLERANCE_MW)
    .sort((a, b) => b.peakMw - a.peakMw);
  if (peaks.length === 0) return [];
  const [{ mw, peakMw }] = peaks;
  const steps = mw.filter((_, t) => peaks.some((peak) => peak.mw[t] > TOLERANCE_MW)).length;
  const place = `${peaks.length === 1 ? one : many} ${listNames(peaks.map(({ name }) => name))}`;
  const time = steps === 1 ? 'in one step' : `in ${steps} steps`;
  return [`${event} ${place} ${time}; the most is ${figure(peakMw)} MW, in step ${mw.indexOf(peakMw) + 1}.`];
}
