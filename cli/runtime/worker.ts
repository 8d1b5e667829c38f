import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { highsLoader } from '../../shared/model/highs.ts';
import type { Message, Ports } from '../../shared/protocol/ports.ts';
import { iterate } from '../../shared/region/iterate.ts';
import { type Call, type FromWorker, nowMs, type ToWorker, type WorkerData } from './protocol.ts';

const { interrupt } = workerData as WorkerData;
const post = (message: FromWorker) => parentPort?.postMessage(message);
const waiting = new Map<number, (value: unknown) => void>();
const cache = new Map<string, unknown>();
let [calls, currentRun] = [0, ''];

function call<Result>(request: Call): Promise<Result> {
  return new Promise((resolve) => {
    waiting.set(++calls, (value) => resolve(value as Result));
    post({ kind: 'call', id: calls, call: request });
  });
}

const ports: Ports = {
  store: {
    get: (keys) => call({ method: 'get', keys }),
    put: (key, version, value) => call({ method: 'put', key, version, value }),
  },
  queue: { send: async (messages) => void call({ method: 'send', messages }) },
  cache,
  now: nowMs,
  highs: highsLoader(),
  interrupted: () => Atomics.load(interrupt, 0) === 1,
};

async function work(message: Message, clockOffsetMs: number): Promise<void> {
  if (message.runId !== currentRun) cache.clear();
  currentRun = message.runId;
  let busy = true;
  const free = () => {
    if (busy) post({ kind: 'free' });
    busy = false;
  };
  const pause = (ms: number) => {
    free();
    return sleep(ms);
  };
  let error: string | undefined;
  await iterate(message, { ...ports, pause, now: () => nowMs() + clockOffsetMs }).catch((cause) => {
    error = cause instanceof Error ? cause.message : String(cause);
  });
  free();
  post({ kind: 'done', error });
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.kind === 'iterate') return void work(message.message, message.clockOffsetMs);
  waiting.get(message.id)?.(message.value);
  waiting.delete(message.id);
});

// Load now, while the main thread reads the case. A failure surfaces in the first iteration.
ports.highs().catch(() => {});
