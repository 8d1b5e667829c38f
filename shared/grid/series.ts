/** One value per step. Elements may share one array, so never write to it. */
export type Series<T = number> = readonly T[];
