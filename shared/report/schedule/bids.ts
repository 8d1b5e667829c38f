import { descending, sum } from 'd3-array';
import type { Series } from '../../grid/case.ts';
import { amount, counted, dollars } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { remark, section, table } from '../page/parts.ts';
import type { Subject } from './subject.ts';

const MOST_LISTED = 20;

/** What was bid for and need not be cleared: virtual transactions, and loads that stop above a price. */
export function bidsSection({ grid, schedule, stepHours }: Subject): Content {
  const bid = (name: string, what: string, offeredMw: Series, clearedMw: Series, price: Series, sign: number) => ({
    name,
    what,
    offeredMwh: stepHours * sum(offeredMw),
    clearedMwh: stepHours * sum(clearedMw),
    cost: sign * sum(clearedMw, (mw, step) => mw * price[step]),
  });
  const bus = (index: number) => grid.buses[index].name;
  const bids = [
    ...grid.profiled.flatMap((unit, at) =>
      unit.virtual
        ? [bid(unit.name, `INC at ${bus(unit.bus)}`, unit.maxMw, schedule.profiledMw[at], unit.cost, 1)]
        : [],
    ),
    ...grid.flexibleLoads.map((load, at) => {
      const what = `${load.virtual ? 'DEC' : 'load'} at ${bus(load.bus)}`;
      return bid(load.name, what, load.demandMw, schedule.flexibleMw[at], load.revenue, -1);
    }),
    // A UTC is held as a DC line from its sink to its source.
    ...grid.dcLines.flatMap(({ name, virtual, from, to, maxMw, cost }, at) =>
      virtual ? [bid(name, `UTC ${bus(to)} → ${bus(from)}`, maxMw, schedule.dcFlowMw[at], cost, 1)] : [],
    ),
  ].sort((a, b) => descending(a.offeredMwh, b.offeredMwh));
  if (bids.length === 0) return undefined;
  const rows = bids
    .slice(0, MOST_LISTED)
    .map(({ name, what, offeredMwh, clearedMwh, cost }) => [
      html`${name} <small>${what}</small>`,
      amount(offeredMwh),
      amount(clearedMwh),
      dollars(cost),
    ]);
  return section(
    'Price-sensitive loads and virtual transactions',
    table([['Name', 'Bid (MWh)', 'Cleared (MWh)', 'Cost, as bid'], ...rows]),
    bids.length > MOST_LISTED && remark(`The largest of ${counted(bids.length, 'bid')} are shown.`),
  );
}
