import type { Batch } from '../../shared/protocol/batch.ts';
import type { Key, Message } from '../../shared/protocol/ports.ts';

/** An item as a worker is sent it. One that the worker already holds, unchanged, goes without its value. */
export type Delivery = { name: string; held: true } | { name: string; held: false; value: unknown };

/** A message comes with the items that its region read last time, so most invocations need no round trip. */
export type ToWorker =
  | { kind: 'iterate'; message: Message; clockOffsetMs: number; items: Delivery[] }
  | { kind: 'reply'; id: number; items: Delivery[] };

/** A worker is free once for each message: when it is done, or earlier if it only has a delay to wait out. */
export type FromWorker =
  | { kind: 'get'; id: number; keys: readonly Key[] }
  | { kind: 'pause' }
  | { kind: 'done'; message: Message; paused: boolean; read: Key[]; batch?: Batch; error?: string };

export interface WorkerData {
  /** Its first element turns 1 when the user interrupts. A worker deep in a solve can still read it. */
  interrupt: Int32Array;
}

/** The same clock on every thread, finer than a millisecond. */
export const nowMs = (): number => performance.timeOrigin + performance.now();
