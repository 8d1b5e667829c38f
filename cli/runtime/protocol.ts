import type { Key, Message, Queue } from '../../shared/protocol/ports.ts';

/** A worker's call on the main thread's store or queue. */
export type Call =
  | { method: 'get'; keys: readonly Key[] }
  | { method: 'put'; key: Key; version: number; value: unknown }
  | { method: 'send'; messages: Parameters<Queue['send']>[0] };

export type ToWorker =
  { kind: 'iterate'; message: Message; clockOffsetMs: number } | { kind: 'reply'; id: number; value: unknown };

/** A worker is `free` once for each message: when it is done with it, or earlier if it only has a delay to wait out. */
export type FromWorker = { kind: 'call'; id: number; call: Call } | { kind: 'free' } | { kind: 'done'; error?: string };

export interface WorkerData {
  /** Its first element turns 1 when the user interrupts. A worker deep in a solve can still read it. */
  interrupt: Int32Array;
}

/** The same clock on every thread, finer than a millisecond. */
export const nowMs = (): number => performance.timeOrigin + performance.now();
