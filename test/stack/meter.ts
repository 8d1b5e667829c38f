import type { EndedInvocation, ObservedCall, StackEvents } from './events.ts';
import type { Json } from './template.ts';

/** List prices in dollars, in us-east-1, for arm64 and on-demand tables, with no free tier. */
const PRICES = {
  invocations: 0.2e-6,
  gbSeconds: 0.0000133334,
  readUnits: 0.125e-6,
  writeUnits: 0.625e-6,
  queueRequests: 0.4e-6,
  objectReads: 0.4e-6,
  objectWrites: 5e-6,
  transitions: 25e-6,
  apiRequests: 1e-6,
  events: 1e-6,
  wakeUps: 0.5e-6,
  logGb: 0.5,
};

export type Usage = Record<keyof typeof PRICES, number>;

/** The lines that Lambda itself logs around an invocation. */
const PLATFORM_LOG_BYTES = 300;

function itemBytes(item: Json = {}): number {
  const valueBytes = ({ S, N, B }: Json) =>
    B === undefined ? Buffer.byteLength(S ?? N) : Buffer.byteLength(B, 'base64');
  return Object.entries(item).reduce((sum, [name, value]) => sum + name.length + valueBytes(value), 0);
}

/** Counts what AWS would bill for, and the largest of all that it limits. */
export class Meter {
  readonly usage = Object.fromEntries(Object.keys(PRICES).map((name) => [name, 0])) as Usage;
  readonly largestBytes = { item: 0, object: 0, message: 0, payload: 0 };
  /** By function: the most that it used of its memory and of its time, as fractions. */
  readonly fullest = new Map<string, { memory: number; time: number }>();
  private readonly storedBytes = new Map<string, number>();

  constructor(events: StackEvents) {
    events.on('call', (call) => this.countCall(call));
    events.on('invocation', (invocation) => this.countInvocation(invocation));
    events.on('log', ({ line }) => this.add('logGb', Buffer.byteLength(line) / 2 ** 30));
    events.on('transition', ({ payload }) => {
      this.add('transitions');
      this.see('payload', Buffer.byteLength(JSON.stringify(payload)));
    });
  }

  dollars(): Usage {
    const priced = Object.entries(PRICES).map(([name, price]) => [name, price * this.usage[name as keyof Usage]]);
    return Object.fromEntries(priced);
  }

  totalDollars(): number {
    return Object.values(this.dollars()).reduce((sum, dollars) => sum + dollars);
  }

  private countInvocation({ handler, milliseconds, memoryMb, peakMb, timeoutMs }: EndedInvocation): void {
    this.add('invocations');
    this.add('gbSeconds', (Math.ceil(milliseconds) / 1000) * (memoryMb / 1024));
    this.add('logGb', PLATFORM_LOG_BYTES / 2 ** 30);
    if (handler === 'api') this.add('apiRequests');
    // The poller's receive and delete.
    if (handler === 'iterate') this.add('queueRequests', 2);
    const { memory = 0, time = 0 } = this.fullest.get(handler) ?? {};
    this.fullest.set(handler, {
      memory: Math.max(memory, peakMb / memoryMb),
      time: Math.max(time, milliseconds / timeoutMs),
    });
  }

  private countCall(call: ObservedCall): void {
    const { service, operation, input, request } = call;
    if (service === 'dynamodb') this.countTableCall(call);
    if (service === 'sqs') this.add('queueRequests');
    if (service === 'sns') this.add('wakeUps');
    if (service === 'events') this.add('events');
    for (const { MessageBody = '' } of input?.Entries ?? []) this.see('message', Buffer.byteLength(MessageBody));
    if (service !== 's3' || operation === 'DeleteObject') return;
    this.add(/^(Get|Head)/.test(operation) ? 'objectReads' : 'objectWrites');
    this.see('object', request.body.length);
  }

  /** A consistent read costs a unit per 4 KB of each item. A write costs one per KB of the larger of old and new. */
  private countTableCall({ operation, keys, input }: ObservedCall): void {
    const ids: string[] = operation === 'BatchGetItem' ? keys : [(input.Item ?? input.Key)?.id.S];
    const units = (bytes: number, unitBytes: number) => Math.max(1, Math.ceil(bytes / unitBytes));
    for (const id of ids) {
      const stored = this.storedBytes.get(id) ?? 0;
      if (!/^(Put|Delete)Item$/.test(operation)) {
        this.add('readUnits', units(stored, 4096));
        continue;
      }
      const written = itemBytes(input.Item);
      this.add('writeUnits', units(Math.max(stored, written), 1024));
      this.storedBytes.set(id, written);
      this.see('item', written);
    }
  }

  private add(name: keyof Usage, amount = 1): void {
    this.usage[name] += amount;
  }

  private see(name: keyof Meter['largestBytes'], bytes: number): void {
    this.largestBytes[name] = Math.max(this.largestBytes[name], bytes);
  }
}
