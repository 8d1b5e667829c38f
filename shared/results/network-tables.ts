import type { Bus, Interface, Line, Reserve } from '../grid/case.ts';
import { intactLimitsMw } from '../grid/limits.ts';
import { parentsOf } from '../grid/reserves.ts';
import type { Solution, TieTrade } from '../grid/solution.ts';
import type { Element } from '../resources/element.ts';
import type { Cell, CsvTable, Outcome } from '../resources/tables.ts';
import { perMwh } from './sections.ts';

export type PricedOutcome = Outcome & Pick<Solution, 'prices' | 'reservePrices' | 'ties'>;

const ifLimited = (mw: number): Cell => (Number.isFinite(mw) ? mw : '');

const flows: CsvTable<Line, PricedOutcome> = {
  file: 'flows.csv',
  header: 'line,step,source_bus,target_bus,flow_mw,limit_mw,overflow_mw,min_mw,max_mw',
  cells: (line, index, t, { grid, derived }) => [
    grid.buses[line.from].name,
    grid.buses[line.to].name,
    derived.flowMw[index][t],
    ifLimited(line.normalLimitMw[t]),
    derived.overflowMw[index][t],
    ...intactLimitsMw(line, t).map(ifLimited),
  ],
};

const prices: CsvTable<Bus, PricedOutcome> = {
  file: 'prices.csv',
  header: 'bus,step,price_per_mw,load_mw,shed_mw,surplus_mw,price_per_mwh',
  cells: ({ loadMw }, bus, t, { grid, schedule, prices }) => [
    prices[bus][t],
    loadMw[t],
    schedule.shedMw[bus][t],
    schedule.surplusMw[bus][t],
    perMwh(prices[bus][t], t, grid),
  ],
};

const interfaces: CsvTable<Interface, PricedOutcome> = {
  file: 'interfaces.csv',
  header: 'interface,step,flow_mw,min_mw,max_mw,overflow_mw',
  rare: true,
  cells: ({ lowerMw, upperMw }, index, t, { derived }) => [
    derived.interfaceFlowMw[index][t],
    ifLimited(lowerMw[t]),
    ifLimited(upperMw[t]),
    derived.interfaceOverflowMw[index][t],
  ],
};

const reserves: CsvTable<Reserve, PricedOutcome> = {
  file: 'reserves.csv',
  header: 'reserve,step,type,parent,amount_mw,held_mw,shortfall_mw,price_per_mwh',
  rare: true,
  cells: (reserve, index, t, { grid, derived, reservePrices }) => [
    reserve.kind,
    parentsOf(reserve)
      .map((parent) => grid.reserves[parent].name)
      .join('; '),
    derived.neededMw[index][t],
    derived.heldMw[index][t],
    derived.shortfallMw[index][t],
    reservePrices ? perMwh(reservePrices[index][t], t, grid) : '',
  ],
};

const ties: CsvTable<TieTrade, PricedOutcome> = {
  file: 'ties.csv',
  header: 'tie,step,neighbour,bus,export_mw,price_per_mw,revenue',
  rare: true,
  cells: ({ neighbour, bus, exportMw, revenue }, _, t, { grid, prices }) => [
    neighbour,
    grid.buses[bus].name,
    exportMw[t],
    prices[bus][t],
    revenue[t],
  ],
};

export interface ListedTable {
  table: CsvTable<Element, PricedOutcome>;
  elementsIn(outcome: PricedOutcome): readonly Element[];
}

/** The tables of all that is no resource. */
export const NETWORK_TABLES: ListedTable[] = [
  { table: flows, elementsIn: ({ grid }) => grid.lines },
  { table: prices, elementsIn: ({ grid }) => grid.buses },
  { table: interfaces, elementsIn: ({ grid }) => grid.interfaces },
  { table: reserves, elementsIn: ({ grid }) => grid.reserves },
  { table: ties, elementsIn: (outcome) => outcome.ties ?? [] },
];
