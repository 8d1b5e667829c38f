import type { Highs } from 'highs';
import type { Case, Partition } from '../grid/case.ts';
import type { Amendments, Settings, WarmStart } from '../grid/solution.ts';

/** What a run is asked to solve. Only `prepare` and `finish` see it whole. */
export interface Problem {
  /** With its amendments already applied. The engine drops the contingencies itself when they are off. */
  grid: Case;
  partition: Partition;
  settings: Settings;
  amendments?: Amendments;
  warmStart?: WarmStart;
}

/**
 * Who may touch an item, besides `prepare` and `finish`.
 *
 * - `control`: the monitor writes, everyone reads. The network, the coupling rows, the phase.
 * - `public`: a region writes, its neighbours and the monitor read. Contributions, prices, counters.
 * - `report`: a region writes, only the monitor reads. Net injections, total cost, its term of the bound.
 * - `brief`: the monitor writes, one region reads. That region's shares.
 * - `monitor`: the monitor's own state.
 * - `private`: one region's units, costs, basis and schedule.
 */
export type Shelf = 'control' | 'public' | 'report' | 'brief' | 'monitor' | 'private';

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
export interface Store {
  /** The values in the order of the keys; undefined where there is none. */
  get(keys: readonly Key[]): Promise<unknown[]>;
  /** Writes only if the item is absent or holds a lower version (a safe integer). Says whether it wrote. */
  put(key: Key, version: number, value: unknown): Promise<boolean>;
}

/** Asks a region for the `sequence`-th link of its chain. It may be lost, doubled or late. */
export interface Message {
  runId: string;
  region: number;
  sequence: number;
}

export interface Queue {
  send(messages: readonly { message: Message; delayMs: number }[]): Promise<void>;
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
  /** Milliseconds on a clock that all parties share. */
  now(): number;
  /** The solver. `reload` asks for a new instance, after the last one crashed. */
  highs(reload?: boolean): Promise<Highs>;
  /** True once the user has asked for the best schedule so far. Polled inside long solves too. */
  interrupted?(): boolean;
  /** Messages sent before this time have had their turn. Absent where none ever waits long in the queue. */
  servedUntilMs?(): Promise<number>;
}

/** What the runtime can promise, which bounds how long the engine waits and works. */
export interface Limits {
  /** A chain with no progress for this long is sent its message again. `Infinity` where none is ever lost. */
  reviveAfterMs: number;
  /** A region with no progress for this long is given up. */
  silentAfterMs: number;
  /** The most that one iteration may spend solving. */
  solveMs: number;
}
