import type { DecisionField } from '../resources/fields.ts';

/** One list of per-step values for each element, in the order of the case. */
export type Table = number[][];

/**
 * The decisions of a run. Everything else in a result (starts, flows, levels, costs) follows from them.
 * Each kind of resource names its own tables. `on` is 0 or 1.
 */
export interface Schedule extends Record<DecisionField, Table> {
  /** By holder, as `holdersOf` lists them with the thermal units first, then by position in that holder's `reserves`. */
  reserveMw: Table[];
  /** By bus. */
  shedMw: Table;
  surplusMw: Table;
}

export type TableField = Exclude<keyof Schedule, 'reserveMw'>;
