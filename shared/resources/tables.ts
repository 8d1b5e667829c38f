import type { Case } from '../grid/case.ts';
import type { ReserveKind } from '../grid/reserve-kinds.ts';
import type { Schedule } from '../grid/schedule.ts';
import type { Holding } from '../verify/audit.ts';
import type { Derived } from '../verify/check.ts';

export type Cell = string | number;

export interface Outcome {
  grid: Case;
  schedule: Schedule;
  derived: Derived;
}

/** A row for each element and step. Kinds that name the same file share it, and must give the same header. */
export interface CsvTable<E, Known = Outcome> {
  file: string;
  /** It begins with the element's name and the step, which `cells` leaves out. */
  header: string;
  /** The file is written only for a case that has rows for it. */
  rare?: true;
  cells(element: E, index: number, step: number, outcome: Known): Cell[];
}

interface DispatchRow {
  type: string;
  powerMw: number;
  cost: number;
  holding?: Holding;
  levelMwh?: number;
  spillMw?: number;
}

/** The rows of `dispatch.csv`, which every resource at one bus has. */
export function dispatchTable<E extends { bus: number }>(
  rowOf: (element: E, index: number, step: number, outcome: Outcome) => DispatchRow,
): CsvTable<E> {
  return {
    file: 'dispatch.csv',
    header:
      'unit,step,type,bus,power_mw,reserve_mw,cost,level_mwh,down_reserve_mw,non_spinning_reserve_mw,reserve_cost,spill_mw',
    cells(element, index, step, outcome) {
      const row = rowOf(element, index, step, outcome);
      const held = (kind: ReserveKind) => row.holding?.heldMw[kind][step] ?? 0;
      const first = [row.type, outcome.grid.buses[element.bus].name, row.powerMw, held('spinning'), row.cost];
      const reserveCost = row.holding?.cost[step] ?? 0;
      return [...first, row.levelMwh ?? '', held('down'), held('non-spinning'), reserveCost, row.spillMw ?? ''];
    },
  };
}
