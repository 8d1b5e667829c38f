import { descending, max, sum } from 'd3-array';
import { periodsOf } from '../../resources/energy-limit/periods.ts';
import { amount, counted } from '../format.ts';
import type { Content } from '../page/html.ts';
import { panel, panels, remark, section, table } from '../page/parts.ts';
import type { Subject } from './subject.ts';

const MOST_LISTED = 50;
const MOST_LOSSY = 10;

/** What the energy limits' units use, and what the lines lose. */
export function energySection(subject: Subject): Content {
  const parts = [limitsPanel(subject), lossesPanel(subject)];
  return parts.some(Boolean) && section('Energy', panels('wide', parts));
}

function limitsPanel({ grid, verdict, clock, stepHours }: Subject): Content {
  const edge = (values: readonly number[], t: number) => (Number.isFinite(values[t]) ? amount(values[t]) : '–');
  const rows = grid.energyLimits.flatMap((limit, at) =>
    periodsOf(limit).map(({ from, until }) => {
      const { usedSoFar, missed } = verdict.energyLimits[at];
      const [last, isPartial] = [until - 1, (limit.elapsedSteps + until) % limit.periodSteps > 0];
      const when = `${clock.between(from * stepHours, until * stepHours)}${isPartial ? ', unfinished' : ''}`;
      const miss = Math.abs(missed[last]) > 1e-3 ? amount(Math.abs(missed[last])) : '–';
      return [limit.name, when, amount(usedSoFar[last]), edge(limit.minimum, last), edge(limit.maximum, last), miss];
    }),
  );
  return (
    rows.length > 0 &&
    panel(
      'Energy limits',
      table(
        [['Limit', `Period (${clock.unit})`, 'Used', 'Minimum', 'Maximum', 'Missed by'], ...rows.slice(0, MOST_LISTED)],
        2,
      ),
      rows.length > MOST_LISTED && remark(`The first of ${counted(rows.length, 'period')} are shown.`),
    )
  );
}

function lossesPanel({ grid, schedule, stepHours }: Subject): Content {
  const lines = grid.losses
    .map(({ name }, at) => ({ name, mwh: stepHours * sum(schedule.lossMw[at]), peakMw: max(schedule.lossMw[at]) ?? 0 }))
    .sort((a, b) => descending(a.mwh, b.mwh));
  const rows = lines.slice(0, MOST_LOSSY).map(({ name, mwh, peakMw }) => [name, amount(mwh), amount(peakMw)]);
  return (
    lines.length > 0 &&
    panel(
      'Line losses',
      table([['Line', 'Lost (MWh)', 'At most (MW)'], ...rows]),
      remark(`${amount(sum(lines, ({ mwh }) => mwh))} MWh are lost in all, on ${counted(lines.length, 'line')}.`),
    )
  );
}
