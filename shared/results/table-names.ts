/** The files that `--csv` may write. Known without a result, so that a clash with an input costs no solve. */
export const TABLE_NAMES = ['commitment.csv', 'dispatch.csv', 'flows.csv', 'prices.csv', 'ties.csv'] as const;

export type TableName = (typeof TABLE_NAMES)[number];
