import { groups, range, sum } from 'd3-array';
import { counted, dollars, figure } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { folded, legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { type SpellRow, spellChart } from '../page/spells.ts';
import { COLORS } from '../page/style.ts';
import { type Switch, spellsOf, switchesOf, type UnitStatus } from '../switches.ts';
import type { Subject } from './subject.ts';

const MOST_DRAWN = 320;
const MOST_NAMED = 2000;
const ROWS_PER_CHART = 40;
/** Up to so many switches get a row each. More get a row for each time, which covers a day of the shortest steps. */
const [MOST_ROWS, MOST_TIMES] = [60, 300];

type Unit = UnitStatus & { index: number };

/** What changes: only the units that start or stop are drawn, in the order of their first switch. */
export function commitmentSection(subject: Subject): Content {
  const { grid, schedule } = subject;
  if (grid.thermal.length === 0) return undefined;
  const units = grid.thermal.map(({ name, initialSteps }, index) => ({
    name,
    index,
    wasOn: initialSteps > 0,
    on: schedule.on[index].map((status) => status > 0.5),
  }));
  const switches = switchesOf(units);
  const switching = new Set(switches.map(({ unit }) => unit));
  const steady = (isOn: boolean) => units.filter((unit) => !switching.has(unit) && unit.wasOn === isOn);
  // One that stops at once and stays off would be an empty bar.
  const drawn = [...switching].filter(({ on }) => on.includes(true));
  const starts = switches.filter((change) => change.starts).length;
  return section(
    'Starts and stops',
    remark(
      switches.length === 0
        ? 'No unit starts or stops.'
        : `${counted(starts, 'start')} and ${counted(switches.length - starts, 'stop')}, ` +
            `by ${figure(switching.size)} of ${counted(units.length, 'thermal unit')}.`,
    ),
    switches.length > MOST_ROWS && switchesByTime(subject, switches),
    switches.length > 0 &&
      panels(
        'wide',
        switches.length <= MOST_ROWS && switchPanel(subject, switches),
        barPanels(subject, drawn.slice(0, MOST_DRAWN)),
      ),
    nameList('Switching later, and not drawn', drawn.slice(MOST_DRAWN)),
    nameList('On throughout', steady(true)),
    nameList('Off throughout', steady(false)),
  );
}

const costOf = ({ verdict }: Subject, { unit, step, starts }: Switch<Unit>): number =>
  verdict.thermal[unit.index][starts ? 'startupCost' : 'shutdownCost'][step];

const trips = ({ grid }: Subject, { unit, step }: Switch<Unit>) => grid.thermal[unit.index].tripped?.[step];

const costCell = (cost: number) => (cost === 0 ? '–' : dollars(cost));

function switchPanel(subject: Subject, switches: Switch<Unit>[]): Content {
  const at = (step: number) => subject.clock.at(step * subject.stepHours);
  const rows = switches.map((change) => [
    at(change.step),
    change.unit.name,
    change.starts ? 'starts' : trips(subject, change) ? 'trips' : 'stops',
    change.untilStep === undefined ? 'the end' : at(change.untilStep),
    costCell(costOf(subject, change)),
  ]);
  return panel('In order of time', table([['Time', 'Unit', 'Change', 'Until', 'Cost'], ...rows], 4));
}

function switchesByTime(subject: Subject, switches: Switch<Unit>[]): Content {
  const named = (some: Switch<Unit>[]) =>
    some.map((change) => change.unit.name + (trips(subject, change) ? ' (trips)' : '')).join(', ') || '–';
  const times = groups(switches, ({ step }) => step);
  const unlisted = times.length - MOST_TIMES;
  const rows = times
    .slice(0, MOST_TIMES)
    .map(([step, changes]) => [
      subject.clock.at(step * subject.stepHours),
      named(changes.filter(({ starts }) => starts)),
      named(changes.filter(({ starts }) => !starts)),
      costCell(sum(changes, (change) => costOf(subject, change))),
    ]);
  return [
    table([['Time', 'Starts', 'Stops', 'Cost'], ...rows], 3),
    unlisted > 0 && remark(`Units switch at ${counted(unlisted, 'later time')} too, which the result file has.`),
  ];
}

function barPanels({ grid, clock, stepHours }: Subject, units: Unit[]): Content {
  const rows = units.map(({ name, on }) => ({ name, spells: spellsOf(grid.steps, stepHours, (step) => on[step]) }));
  const key = legend([
    { label: 'On', color: COLORS.blue },
    { label: 'Off', color: COLORS.pale },
  ]);
  return inBlocks(rows).map((block, index) => {
    const bars = spellChart('Which units are on when', block, clock.axis(5));
    return index === 0 ? panel('Units that switch', key, bars) : html`<figure>${bars}</figure>`;
  });
}

/** Blocks of like length. Beside the table, an odd number of them fills both columns. */
function inBlocks(rows: SpellRow[]): SpellRow[][] {
  const size = Math.ceil(rows.length / (Math.ceil(rows.length / ROWS_PER_CHART) | 1)) || 1;
  return range(0, rows.length, size).map((first) => rows.slice(first, first + size));
}

function nameList(title: string, units: readonly Unit[]): Content {
  const names = units.slice(0, MOST_NAMED).map((unit) => unit.name);
  const text = names.join(', ') + (units.length > MOST_NAMED ? ', …' : '');
  return units.length > 0 && folded(`${title} (${figure(units.length)})`, remark(text));
}
