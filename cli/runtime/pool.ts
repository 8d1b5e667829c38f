import { Worker } from 'node:worker_threads';
import { type Batch, writesTo } from '../../shared/protocol/batch.ts';
import { keyText } from '../../shared/protocol/memory-store.ts';
import type { Key, Message, Queue, Reader } from '../../shared/protocol/ports.ts';
import type { Delivery, FromWorker, ToWorker, WorkerData } from './protocol.ts';

/** The run that the workers serve. */
export interface Client {
  runId: string;
  store: Reader;
  /** False if another copy of the invocation wrote first. */
  write(batch: Batch): Promise<boolean>;
  /** The coordinator's clock less `nowMs`, where it is on another machine. */
  clockOffsetMs?: number;
  /** `waiting` messages are still in the queue. */
  onIteration?(waiting: number): void;
  onError(error: Error): void;
}

/** Each iteration builds a program and drops it. With this much room, little of it lives to be copied. */
const YOUNG_HEAP = { maxYoungGenerationSizeMb: 48 };

/** A worker looks for a region that it served last in the first half of the queue, or at least this far. */
const LOOK_AHEAD = 4;

/** Worker threads behind one queue. A free worker takes one of the oldest messages, of a region that it knows if it can. */
export class Pool implements Queue {
  private readonly data: WorkerData = { interrupt: new Int32Array(new SharedArrayBuffer(4)) };
  /** With the items that each holds. */
  private readonly workers = new Map<Worker, Map<string, unknown>>();
  /** By region: the worker that last served it, and what it read. */
  private served: { worker: Worker; read: Key[] }[] = [];
  private idle: Worker[] = [];
  private ready: Message[] = [];
  private client?: Client;

  constructor(private readonly size: number) {
    // Two is the fewest regions that a grid is cut into; more start only when there is work for them.
    while (this.workers.size < Math.min(size, 2)) this.idle.push(this.spawn());
  }

  serve(client: Client): void {
    this.client = client;
    this.served = [];
    for (const held of this.workers.values()) held.clear();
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
    for (const worker of this.workers.keys()) if (!this.idle.includes(worker)) void this.retire(worker);
  }

  async close(): Promise<void> {
    this.release();
    await Promise.all([...this.workers.keys()].map((worker) => this.retire(worker)));
  }

  private dispatch(): void {
    while (this.ready.length > 0 && (this.idle.length > 0 || this.workers.size < this.size)) {
      const isIdleOwner = ({ region }: Message) => this.idle.includes(this.served[region]?.worker);
      const [message] = this.ready.splice(
        Math.max(this.ready.slice(0, Math.max(LOOK_AHEAD, this.ready.length / 2)).findIndex(isIdleOwner), 0),
        1,
      );
      const worker = isIdleOwner(message) ? this.served[message.region].worker : (this.idle[0] ?? this.spawn());
      this.idle = this.idle.filter((other) => other !== worker);
      void this.hand(worker, message).catch((error) => this.client?.onError(error));
    }
  }

  private async hand(worker: Worker, message: Message): Promise<void> {
    const items = await this.deliveries(worker, this.served[message.region]?.read ?? []);
    worker.postMessage({
      kind: 'iterate',
      message,
      clockOffsetMs: this.client?.clockOffsetMs ?? 0,
      items,
    } satisfies ToWorker);
  }

  private async deliveries(worker: Worker, keys: readonly Key[]): Promise<Delivery[]> {
    const values = (await this.client?.store.get(keys)) ?? [];
    const held = this.workers.get(worker);
    return values.map((value, at) => {
      const name = keyText(keys[at]);
      if (value !== undefined && held?.get(name) === value) return { name, held: true };
      held?.set(name, value);
      return { name, held: false, value };
    });
  }

  private spawn(): Worker {
    const worker = startWorker(this.data);
    this.workers.set(worker, new Map());
    worker.on(
      'message',
      (message: FromWorker) => void this.receive(worker, message).catch((error) => this.client?.onError(error)),
    );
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
    if (message.kind === 'get') {
      return worker.postMessage({
        kind: 'reply',
        id: message.id,
        items: await this.deliveries(worker, message.keys),
      } satisfies ToWorker);
    }
    if (message.kind === 'done') {
      if (message.message.runId === client.runId) {
        this.served[message.message.region] = { worker, read: message.read };
        if (message.batch) await this.write(worker, client, message.batch);
      }
      if (message.error === undefined) client.onIteration?.(this.ready.length);
      else client.onError(new Error(message.error));
    }
    if ((message.kind === 'pause' || !message.paused) && this.workers.has(worker)) this.idle.push(worker);
    this.dispatch();
  }

  /** The worker holds what it wrote, so that need not be sent back, unless another copy's write came first. */
  private async write(worker: Worker, client: Client, batch: Batch): Promise<void> {
    const held = this.workers.get(worker);
    for (const { key } of batch.writes) held?.delete(keyText(key));
    if (!(await client.write(batch))) return;
    for (const { key, value } of writesTo(batch, 'private', 'public')) held?.set(keyText(key), value);
    if (batch.next && client === this.client) this.ready.push(batch.next);
  }
}

/** From the source, as in tests, a thread has to load TypeScript for itself. */
function startWorker(workerData: WorkerData): Worker {
  if (!import.meta.url.endsWith('.ts'))
    return new Worker(new URL('./worker.js', import.meta.url), {
      workerData,
      execArgv: [],
      resourceLimits: YOUNG_HEAP,
    });
  const [source, here] = [new URL('./worker.ts', import.meta.url).href, import.meta.url].map((url) =>
    JSON.stringify(url),
  );
  const loader = `import('tsx/esm/api').then(({ tsImport }) => tsImport(${source}, ${here}))`;
  return new Worker(loader, { eval: true, workerData, execArgv: [] });
}
