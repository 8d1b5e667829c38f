import { descending, max, sum } from 'd3-array';
import { amount, counted } from '../format.ts';
import { type Content, html } from '../page/html.ts';
import { legend, panel, panels, remark, section, table } from '../page/parts.ts';
import { stepChart } from '../page/steps.ts';
import { COLORS } from '../page/style.ts';
import type { Subject } from './subject.ts';

const MOST_DRAWN = 8;
const MOST_LISTED = 50;
const LEVEL = { label: "Level at the step's end", color: COLORS.orange };
const CAPACITY = { label: 'Capacity', color: COLORS.ink };

export function storageSection({ grid, schedule, verdict, clock, stepHours }: Subject): Content {
  if (grid.storage.length === 0) return undefined;
  const energyMwh = (mw: readonly number[]) => stepHours * sum(mw);
  const stores = grid.storage
    .map((unit, at) => ({
      ...unit,
      levelMwh: verdict.storageLevelMwh[at],
      inMwh: energyMwh(schedule.chargeMw[at]),
      outMwh: energyMwh(schedule.dischargeMw[at]),
      inflowMwh: energyMwh(unit.inflowMw),
      spillMwh: energyMwh(schedule.spillMw[at]),
    }))
    .sort((a, b) => descending(a.inMwh + a.outMwh, b.inMwh + b.outMwh));
  const charts = stores.slice(0, MOST_DRAWN).map(({ name, levelMwh, maxLevelMwh }) => {
    const isInView = maxLevelMwh.every((mwh) => mwh <= 10 * (max(levelMwh) ?? 0));
    const [areas, lines] = [[{ ...LEVEL, values: levelMwh }], isInView ? [{ ...CAPACITY, values: maxLevelMwh }] : []];
    return panel(name, stepChart("A store's level", clock, { quantity: 'Energy (MWh)', areas, lines, small: true }));
  });
  const hasInflow = stores.some(({ inflowMwh }) => inflowMwh > 0);
  const rows = stores.slice(0, MOST_LISTED).map((store) => {
    const figures = [
      store.inMwh,
      store.outMwh,
      ...(hasInflow ? [store.inflowMwh, store.spillMwh] : []),
      store.levelMwh.at(-1) ?? 0,
    ];
    return [html`${store.name}${store.cyclic && html` <small>cyclic</small>`}`, ...figures.map(amount)];
  });
  return section(
    'Storage',
    legend([LEVEL, CAPACITY]),
    panels('small', charts),
    table([['In MWh', 'Charged', 'Given', ...(hasInflow ? ['Inflow', 'Spilled'] : []), 'At the end'], ...rows]),
    stores.length > MOST_DRAWN && remark(`The busiest of ${counted(stores.length, 'store')} are shown.`),
  );
}
