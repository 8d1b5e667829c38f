import { monitor } from '../coordinator/monitor.ts';
import type { Solution } from '../grid/solution.ts';
import { keyText, MemoryStore } from '../protocol/memory-store.ts';
import type { Cache, Key, Message, Ports, Store } from '../protocol/ports.ts';
import { seededRandom } from '../random.ts';
import { iterateAndWrite } from '../region/iterate.ts';
import { finish } from './finish.ts';
import { prepare } from './prepare.ts';
import type { Problem } from './problem.ts';

/** Chances are per message or invocation. */
export interface Faults {
  /** Each message is late by up to this, which also reorders them. */
  jitterMs?: number;
  doubled?: number;
  lost?: number;
  /** The invocation dies after some of its writes. */
  killed?: number;
  /** The invocation starts with nothing cached. */
  forgetful?: number;
  /** From this invocation on, the region gets no message. */
  silent?: { region: number; fromSequence: number };
}

export interface ReplayOptions {
  highs: Ports['highs'];
  seed?: number;
  /** The time from sending a message to its arrival. */
  hopMs?: number;
  /** What every iteration is taken to last. With it a seed fixes the whole run; without it, work is timed. */
  iterationMs?: number;
  faults?: Faults;
  /** Sees every read and write. `by` is a region's index, or undefined for the monitor, `prepare` and `finish`. */
  observe?(access: { by?: number; key: Key; value: unknown; written: boolean }): void;
}

export interface Replay {
  solution: Solution;
  /** The simulated time with a core for each region, and one for the monitor. */
  pathSeconds: number;
  /** Everything written, uncompressed. */
  storedBytes: number;
  invocations: number;
}

type Effect = () => Promise<unknown>;

const RUN_ID = 'replay';

/**
 * Runs the engine on one thread and a simulated clock. An invocation reads at its start, and its writes and messages
 * land at its end, so invocations overlap just as they would with a core each.
 */
export async function replay(problem: Problem, options: ReplayOptions): Promise<Replay> {
  const { highs, hopMs = 30, iterationMs, faults = {}, observe } = options;
  const random = seededRandom(options.seed ?? problem.settings.seed);
  const happens = (chance = 0) => chance > 0 && random() < chance;
  const store = new MemoryStore();
  const caches = new Map<number | undefined, Cache>();
  const events: { atMs: number; run: Effect }[] = [];
  const totals = { storedBytes: 0, invocations: 0 };
  let [clockMs, done] = [0, false];
  const schedule = (atMs: number, run: Effect) => {
    events.splice(events.findLastIndex((event) => event.atMs <= atMs) + 1, 0, { atMs, run });
  };

  const post = (message: Message) => {
    if (faults.silent?.region === message.region && message.sequence >= faults.silent.fromSequence) return;
    for (let copies = happens(faults.lost) ? 0 : happens(faults.doubled) ? 2 : 1; copies > 0; copies--) {
      schedule(clockMs + hopMs + random() * (faults.jitterMs ?? 0), () => {
        totals.invocations++;
        return invoke(message.region, (ports) => iterateAndWrite(message, ports));
      });
    }
  };

  /** Holds the effects back until the invocation's end. There, as in a real one, a refused write stops the rest. */
  async function invoke<Result>(by: number | undefined, work: (ports: Ports) => Promise<Result>, mortal = true) {
    const [startMs, realStartMs] = [clockMs, performance.now()];
    let pausedMs = 0;
    const pause = async (ms: number) => {
      pausedMs += ms;
    };
    const now = () => startMs + pausedMs + (iterationMs === undefined ? performance.now() - realStartMs : 0);
    const effects: (() => Promise<boolean>)[] = [];
    const unlanded = new Map<string, unknown>();
    const deferred: Store = {
      async get(keys) {
        const stored = await store.get(keys);
        const values = keys.map((key, i) => unlanded.get(keyText(key)) ?? stored[i]);
        for (const [i, key] of keys.entries()) observe?.({ by, key, value: values[i], written: false });
        return values;
      },
      async put(key, version, value) {
        unlanded.set(keyText(key), value);
        effects.push(async () => {
          const written = await store.put(key, version, value);
          if (written) observe?.({ by, key, value, written });
          if (written) totals.storedBytes += sizeOf(value);
          return written || key.shelf === 'report' || ['best', 'system', 'decision'].includes(key.name);
        });
        return true;
      },
    };
    const send: Ports['queue']['send'] = async (messages) => {
      effects.push(async () => messages.every((message) => post(message) ?? true));
    };
    const cache = (happens(faults.forgetful) ? undefined : caches.get(by)) ?? new Map();
    caches.set(by, cache);
    const result = await work({ store: deferred, queue: { send }, cache, now, highs, pause });
    const killed = mortal && effects.length > 0 && happens(faults.killed);
    const endMs = now() + (by === undefined ? 0 : (iterationMs ?? 0));
    schedule(endMs, async () => {
      if (killed) caches.delete(by);
      for (const effect of killed ? effects.slice(0, Math.floor(random() * effects.length)) : effects) {
        if (!(await effect())) return;
      }
    });
    return { result, endMs, killed };
  }

  const tickMs = Math.max(hopMs / 3, 1);
  const tick = async () => {
    const { result, endMs, killed } = await invoke(undefined, (ports) => monitor(RUN_ID, ports));
    if (result.done && !killed) schedule(endMs, async () => (done = true));
    else schedule(endMs + tickMs, tick);
  };
  const reviveAfterMs = faults.lost || faults.killed ? 10 * (hopMs + (iterationMs ?? 100)) : Infinity;
  const silentAfterMs = faults.silent ? 200 * (hopMs + (iterationMs ?? 100)) : Infinity;
  const limits = { reviveAfterMs, silentAfterMs, solveMs: Infinity };
  schedule((await invoke(undefined, (ports) => prepare(RUN_ID, problem, ports, limits), false)).endMs, tick);
  for (let event = events.shift(); event && !done; event = events.shift()) {
    clockMs = event.atMs;
    await event.run();
  }
  const { result: solution, endMs } = await invoke(undefined, (ports) => finish(RUN_ID, problem, ports), false);
  return { solution, pathSeconds: endMs / 1000, ...totals };
}

function sizeOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value.length : 8;
  return Object.values(value).reduce((sum: number, part) => sum + sizeOf(part), 0);
}
