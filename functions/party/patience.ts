/** A user waits for these calls, so a coordinator that hangs must not hold up each of them. */
import type { GridRecord } from '../catalog/grids.ts';

const WAIT_MS = { usual: 10_000, afterHanging: 3_000 };
const REST_MS = 10_000;

type Known = Pick<GridRecord, 'unreachable'> | undefined;

export const userWaitMs = (record: Known): number =>
  record?.unreachable?.hungAtMs === undefined ? WAIT_MS.usual : WAIT_MS.afterHanging;

/** A reader then goes by what the party knows already, which is that its plan may be stale. */
export const hasJustHung = (record: Known): boolean =>
  Math.abs(Date.now() - (record?.unreachable?.hungAtMs ?? -Infinity)) < REST_MS;
