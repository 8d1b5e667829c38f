import { sum } from 'd3-array';
import { dollars, figure, span } from '../format.ts';
import type { Content } from '../page/html.ts';
import { legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { stepChart, totalByStep } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import { priceCaution } from './prices.ts';
import type { Subject } from './subject.ts';

const NET_EXPORT = { label: 'Net export over all ties', color: COLORS.ink };

/** Only a party's own report has this section. */
export function tiesSection({ grid, ties = [], clock, stepHours, summary }: Subject): Content {
  if (ties.length === 0) return undefined;
  const values = totalByStep(
    grid.steps,
    ties.map(({ exportMw }) => exportMw),
  );
  const rows = ties.map(({ name, neighbour, bus, exportMw, revenue }) => [
    name,
    `${grid.buses[bus].name} to ${neighbour}`,
    span(exportMw),
    figure(stepHours * sum(exportMw), 1),
    dollars(sum(revenue)),
  ]);
  const total = ['All', '', '', figure(stepHours * sum(values), 1), dollars(sum(ties, ({ revenue }) => sum(revenue)))];
  return section(
    'Ties',
    panels(
      'wide',
      panel(
        'Net export',
        legend([NET_EXPORT]),
        stepChart('Net export over time', clock, { quantity: 'Power (MW)', lines: [{ ...NET_EXPORT, values }] }),
      ),
    ),
    table([['Tie', 'Own bus and neighbour', 'Export (MW)', 'Net (MWh)', 'Revenue'], ...rows, total], 2),
    priceCaution(summary),
    remark(
      "An import is negative. Revenue is at the price of the party's own end of each tie, and is not its payment. This page takes the tie " +
        'flows as given: one party alone cannot check them, the pooled reserves, or the flows after a contingency.',
    ),
  );
}
