import type { Outcome } from '../coordinator/outcome.ts';
import { boundaryEntries, sourceFlowsMw } from '../grid/public-grid.ts';
import { horizonOf } from '../grid/scenarios.ts';
import type { Table } from '../grid/schedule.ts';
import type { PriceQuality } from '../grid/solution.ts';
import type { Market, Overflows } from './market.ts';
import type { PoolGrid } from './terms.ts';

/** All that the coordinator needs of a decided schedule to settle it. */
export interface Books extends Omit<Market, 'totalHeldMw'> {
  /** By party, then pooled reserve, counting what is held for its children. */
  heldMw: Table[];
  overflows: Overflows;
  priceQuality?: PriceQuality;
  gap: number | null;
  /** In an hourly pool: the start of its first hour, and the parties that have no part in it. */
  hourly?: { fromMs: number; held: string[] };
}

/** From a run among parties. Where only a DC tie starts, the price is that of its target until its party gives its own. */
export function booksOf(pool: PoolGrid, found: Outcome, hourly?: Books['hourly']): Books {
  const { grid } = pool;
  const { agreement, boundaryPrices, reservePrices, heldMw, gap } = found;
  const { entryOfBus } = boundaryEntries(pool);
  const overflowsOf = (kind: 'tie' | 'interface', elements: readonly unknown[]) => {
    const table = elements.map(() => new Array<number>(grid.steps).fill(0));
    for (const { element, step, mw } of agreement.overflows)
      if (element.kind === kind && element.index in table) table[element.index][step] = mw;
    return table;
  };
  const shortfallMw = grid.reserves.map(() => new Array<number>(grid.steps).fill(0));
  for (const { reserve, step, mw } of agreement.shortfalls ?? []) shortfallMw[reserve][step] = mw;
  const pricedBus = (bus: number) =>
    bus in entryOfBus ? bus : (grid.dcLines.find(({ from }) => from === bus)?.to ?? bus);
  return {
    pool,
    periodSteps: hourly ? 60 / grid.stepMinutes : horizonOf(grid),
    tieFlowMw: sourceFlowsMw(grid, found.tieFlowMw),
    prices: grid.buses.map((_, bus) => boundaryPrices[entryOfBus[pricedBus(bus)]]),
    reservePrices,
    heldMw,
    overflows: {
      tieMw: overflowsOf('tie', grid.lines),
      interfaceMw: overflowsOf('interface', grid.interfaces),
      shortfallMw,
    },
    priceQuality: agreement.priceQuality,
    gap,
    hourly,
  };
}
