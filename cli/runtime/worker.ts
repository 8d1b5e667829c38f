import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { highsLoader } from '../../shared/model/highs.ts';
import { type Batch, writesTo } from '../../shared/protocol/batch.ts';
import { keyText } from '../../shared/protocol/memory-store.ts';
import type { IterationPorts, Key } from '../../shared/protocol/ports.ts';
import { iterate } from '../../shared/region/iterate.ts';
import { tuneCompiler } from './compiler.ts';
import { type Delivery, type FromWorker, nowMs, type ToWorker, type WorkerData } from './protocol.ts';

tuneCompiler();

const { interrupt } = workerData as WorkerData;
const post = (message: FromWorker) => parentPort?.postMessage(message);
const waiting = new Map<number, (items: Map<string, unknown>) => void>();
const highs = highsLoader();
const cache = new Map<string, unknown>();
/** The last value of each item that the main thread sent, or that this one wrote. */
const held = new Map<string, unknown>();
let [calls, currentRun] = [0, ''];

function unpack(items: readonly Delivery[]): Map<string, unknown> {
  for (const item of items) if (!item.held) held.set(item.name, item.value);
  return new Map(items.map(({ name }) => [name, held.get(name)]));
}

function fetchItems(keys: readonly Key[]): Promise<Map<string, unknown>> {
  return new Promise((resolve) => {
    waiting.set(++calls, resolve);
    post({ kind: 'get', id: calls, keys });
  });
}

/** One invocation. Its batch goes to the main thread. */
async function work({ message, clockOffsetMs, items }: Extract<ToWorker, { kind: 'iterate' }>): Promise<void> {
  if (message.runId !== currentRun) for (const memory of [cache, held]) memory.clear();
  currentRun = message.runId;
  const known = unpack(items);
  const read: Key[] = [];
  let paused = false;
  const ports: IterationPorts = {
    store: {
      async get(keys) {
        read.push(...keys);
        const missing = keys.filter((key) => !known.has(keyText(key)));
        for (const [name, value] of missing.length > 0 ? await fetchItems(missing) : []) known.set(name, value);
        return keys.map((key) => known.get(keyText(key)));
      },
    },
    cache,
    highs,
    now: () => nowMs() + clockOffsetMs,
    interrupted: () => Atomics.load(interrupt, 0) === 1,
    pause(ms) {
      paused = true;
      post({ kind: 'pause' });
      return sleep(ms);
    },
  };
  const { batch, error }: { batch?: Batch; error?: string } = await iterate(message, ports).catch((cause) => ({
    error: cause instanceof Error ? cause.message : String(cause),
  }));
  for (const { key, value } of batch ? writesTo(batch, 'private', 'public') : []) held.set(keyText(key), value);
  post({ kind: 'done', message, paused, read: read.filter(({ name }) => name !== 'case'), batch, error });
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.kind === 'iterate') return void work(message);
  waiting.get(message.id)?.(unpack(message.items));
  waiting.delete(message.id);
});

// Load now, while the main thread reads the case. A failure surfaces in the first iteration.
highs().catch(() => {});
