import { Worker } from 'node:worker_threads';
import type { Message, Queue, Store } from '../../shared/protocol/ports.ts';
import type { Call, FromWorker, ToWorker, WorkerData } from './protocol.ts';

/** The run that the workers serve. */
export interface Client {
  runId: string;
  store: Store;
  /** The coordinator's clock less `nowMs`, where it is on another machine. */
  clockOffsetMs?: number;
  onIteration(): void;
  onError(error: Error): void;
}

/** Worker threads behind one queue. Any free worker takes the oldest message. */
export class Pool implements Queue {
  private readonly data: WorkerData = { interrupt: new Int32Array(new SharedArrayBuffer(4)) };
  private readonly workers = new Set<Worker>();
  private idle: Worker[] = [];
  private ready: Message[] = [];
  private client?: Client;

  constructor(private readonly size: number) {
    // Two is the fewest regions that a grid is cut into; more start only when there is work for them.
    while (this.workers.size < Math.min(size, 2)) this.idle.push(this.spawn());
  }

  serve(client: Client): void {
    this.client = client;
    Atomics.store(this.data.interrupt, 0, 0);
  }

  interrupt(): void {
    Atomics.store(this.data.interrupt, 0, 1);
  }

  async send(messages: readonly Message[]): Promise<void> {
    this.ready.push(...messages.filter(({ runId }) => runId === this.client?.runId));
    this.dispatch();
  }

  /** Drops what is left of the run. A worker that is still solving for it is stopped, and replaced when needed. */
  release(): void {
    this.client = undefined;
    this.ready = [];
    for (const worker of this.workers) if (!this.idle.includes(worker)) void this.retire(worker);
  }

  async close(): Promise<void> {
    this.release();
    await Promise.all([...this.workers].map((worker) => this.retire(worker)));
  }

  private dispatch(): void {
    while (this.ready.length > 0 && (this.idle.length > 0 || this.workers.size < this.size)) {
      const [message] = this.ready.splice(0, 1);
      (this.idle.pop() ?? this.spawn()).postMessage({
        kind: 'iterate',
        message,
        clockOffsetMs: this.client?.clockOffsetMs ?? 0,
      } satisfies ToWorker);
    }
  }

  private spawn(): Worker {
    const worker = startWorker(this.data);
    this.workers.add(worker);
    worker.on('message', (message: FromWorker) => void this.receive(worker, message));
    worker.on('error', (error) => {
      void this.retire(worker);
      this.client?.onError(error);
    });
    return worker;
  }

  private retire(worker: Worker): Promise<number> {
    this.workers.delete(worker);
    this.idle = this.idle.filter((other) => other !== worker);
    return worker.terminate();
  }

  private async receive(worker: Worker, message: FromWorker): Promise<void> {
    const { client } = this;
    if (!client || !this.workers.has(worker)) return;
    if (message.kind === 'call') {
      const value = await this.answer(client.store, message.call);
      return worker.postMessage({ kind: 'reply', id: message.id, value } satisfies ToWorker);
    }
    if (message.kind === 'free') {
      this.idle.push(worker);
      this.dispatch();
    } else if (message.error === undefined) client.onIteration();
    else client.onError(new Error(message.error));
  }

  private answer(store: Store, call: Call): Promise<unknown> {
    if (call.method === 'get') return store.get(call.keys);
    return call.method === 'put' ? store.put(call.key, call.version, call.value) : this.send(call.messages);
  }
}

/** From the source, as in tests, a thread has to load TypeScript for itself. */
function startWorker(workerData: WorkerData): Worker {
  if (!import.meta.url.endsWith('.ts'))
    return new Worker(new URL('./worker.js', import.meta.url), { workerData, execArgv: [] });
  const [source, here] = [new URL('./worker.ts', import.meta.url).href, import.meta.url].map((url) =>
    JSON.stringify(url),
  );
  const loader = `require('node:module').createRequire(${here})('tsx/esm/api').tsImport(${source}, ${here})`;
  return new Worker(loader, { eval: true, workerData, execArgv: [] });
}
