import type { Highs } from 'highs';

/**
 * Who may touch an item.
 *
 * - `control`: the coordinator writes, everyone reads.
 * - `public`: a region writes, everyone reads.
 * - `report`: a region writes, the coordinator alone reads.
 * - `monitor`: the coordinator's own state, with the total cost.
 * - `private`: one region's case, basis and schedule. Among parties it never leaves its owner.
 */
export type Shelf = 'control' | 'public' | 'report' | 'monitor' | 'private';

export interface Key {
  runId: string;
  shelf: Shelf;
  /** The index of the region that the item belongs to; absent on the `control` and `monitor` shelves. */
  region?: number;
  /** Chosen by the engine, never by a user. */
  name: string;
}

/**
 * Values are plain data: objects, arrays, strings, booleans, null, undefined, numbers (`Infinity` too), and
 * `Float64Array`, `Float32Array`, `Int32Array` and `Uint8Array`. They may be megabytes. Reads are consistent, and
 * neither side changes a value once it is written.
 */
export interface Reader {
  /** The values in the order of the keys; undefined where there is none. */
  get(keys: readonly Key[]): Promise<unknown[]>;
}

export interface Store extends Reader {
  /** Writes only if the item is absent or holds a lower version (a safe integer). Says whether it wrote. */
  put(key: Key, version: number, value: unknown): Promise<boolean>;
}

/** Asks a region for the `sequence`-th invocation. It may be lost, doubled or late. */
export interface Message {
  runId: string;
  region: number;
  sequence: number;
}

export interface Queue {
  send(messages: readonly Message[]): Promise<void>;
}

/** Holds what can be rebuilt from the store. It may forget anything at any time. */
export interface Cache {
  get(key: string): unknown;
  set(key: string, value: unknown): void;
}

export interface Ports {
  store: Store;
  queue: Queue;
  cache: Cache;
  /** Milliseconds on the coordinator's clock. A party on another machine follows it by durations. */
  now(): number;
  /** The solver. `reload` asks for a new instance, after the last one crashed. */
  highs(reload?: boolean): Promise<Highs>;
  /** True once the user has asked for the best schedule so far. Polled inside long solves too. */
  interrupted?(): boolean;
  /** Waits, for the delay that an experiment gives a slow region. Without it, there is no delay. */
  pause?(ms: number): Promise<void>;
  /** The regions that the runtime knows to be gone. */
  absent?(): readonly number[];
  /** Where the queue can back up: messages sent before this time have had their turn. Waiting there is not silence. */
  servedUntilMs?(): Promise<number>;
}

/** An iteration writes and sends nothing itself: it returns a `Batch`. */
export type IterationPorts = Omit<Ports, 'store' | 'queue'> & { store: Reader };

/** What the runtime can promise, which bounds how long the engine waits and works. */
export interface Limits {
  /** A region with no progress for this long is sent its message again. `Infinity` where none is ever lost. */
  reviveAfterMs: number;
  /** A region with no progress for this long is given up. */
  silentAfterMs: number;
  /** The most that one iteration may spend solving. */
  solveMs: number;
}
