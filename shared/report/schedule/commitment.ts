import { range } from 'd3-array';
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
/** So many switches are in plain view, and so many more are folded away. */
const [MOST_SHOWN, MOST_FOLDED] = [15, 500];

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
    switches.length > 0 &&
      panels('wide', switchPanel(subject, switches), barPanels(subject, drawn.slice(0, MOST_DRAWN))),
    nameList('Switching later, and not drawn', drawn.slice(MOST_DRAWN)),
    nameList('On throughout', steady(true)),
    nameList('Off throughout', steady(false)),
  );
}

function switchPanel({ grid, verdict, clock, stepHours }: Subject, switches: Switch<Unit>[]): Content {
  const row = ({ unit, step, starts, untilStep }: Switch<Unit>) => {
    const change = starts ? 'starts' : grid.thermal[unit.index].tripped?.[step] ? 'trips' : 'stops';
    const cost = verdict.thermal[unit.index][starts ? 'startupCost' : 'shutdownCost'][step];
    const until = untilStep === undefined ? 'the end' : clock.at(untilStep * stepHours);
    return [clock.at(step * stepHours), unit.name, change, until, cost === 0 ? '–' : dollars(cost)];
  };
  const list = (some: Switch<Unit>[]) => table([['Time', 'Unit', 'Change', 'Until', 'Cost'], ...some.map(row)], 4);
  const later = switches.slice(MOST_SHOWN, MOST_SHOWN + MOST_FOLDED);
  return panel(
    'In order of time',
    list(switches.slice(0, MOST_SHOWN)),
    later.length > 0 && folded(`The next ${figure(later.length)} of ${figure(switches.length)}`, list(later)),
  );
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
