import { RESOURCES } from '../resources/list.ts';
import { type ListedTable, NETWORK_TABLES } from './network-tables.ts';

export const TABLES: readonly ListedTable[] = [
  ...RESOURCES.flatMap(({ list, tables }) =>
    tables.map((table): ListedTable => ({ table, elementsIn: ({ grid }) => grid[list] })),
  ),
  ...NETWORK_TABLES,
];

export const STATEMENT_TABLES = { totals: 'settlement.csv', payments: 'payments.csv', units: 'unit-accounts.csv' };

export const SCENARIO_TABLE = 'scenarios.csv';

/** The files that `--csv` may write. Known without a result, so that a clash with an input costs no solve. */
export const TABLE_NAMES = [
  ...new Set(TABLES.map(({ table }) => table.file)),
  SCENARIO_TABLE,
  ...Object.values(STATEMENT_TABLES),
];
