import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Invocation, StackEvents } from './events.ts';
import { type Json, REGION, type Resource } from './template.ts';

export const PAYLOAD_LIMIT_BYTES = 6 * 1024 * 1024;

/** What the functions of one stack share. */
export interface Platform {
  account: string;
  /** The folder of the synthesized template and its assets. */
  directory: string;
  events: StackEvents;
  /** Added to each function's own environment. */
  environment: Record<string, string>;
  clock: { offsetMs: number };
  /** The account's limit on invocations at once, and how many there are. */
  concurrency: { quota: number; inUse: number };
}

/** By the name under which Step Functions reports it. */
export class Throttled extends Error {
  override readonly name = 'Lambda.TooManyRequestsException';
}

/** What Lambda does for a queue's message or an asynchronous event: it tries again, ever less often. */
export async function despiteThrottling<T>(invoke: () => Promise<T>): Promise<T> {
  for (let pauseMs = 100; ; pauseMs = Math.min(2 * pauseMs, 2000)) {
    try {
      return await invoke();
    } catch (error) {
      if (!(error instanceof Throttled)) throw error;
    }
    await sleep(Math.random() * pauseMs);
  }
}

interface Container {
  process: ChildProcess;
  invocation?: Invocation;
}

type Reply = { result?: Json; error?: { name: string; message: string }; peakMb: number };

/** One function of the template: its deployed bundle, run in as many processes as are needed, up to a limit. */
export class LambdaFunction {
  readonly handler: string;
  readonly roleArn: string;
  /** How its containers' access keys begin. */
  readonly keyPrefix: string;
  /** By access key, which is how the gateway tells who is calling. */
  readonly containers = new Map<string, Container>();
  private readonly waiting: (() => void)[] = [];
  private stopped = false;

  constructor(
    readonly resource: Resource,
    private readonly platform: Platform,
    private readonly maxContainers: number,
  ) {
    this.handler = resource.properties.Description.split(' ').at(-1);
    this.keyPrefix = `${platform.account}.${resource.id}.`;
    this.roleArn = resource.properties.Role;
  }

  /** Beyond the account's quota it is refused, as Lambda would. Within it, it may wait for this machine's cores. */
  async invoke(event: Json): Promise<Json> {
    const { concurrency, events } = this.platform;
    if (concurrency.inUse >= concurrency.quota && !this.stopped) {
      events.emit('throttled', { handler: this.handler });
      throw new Throttled('Rate Exceeded.');
    }
    concurrency.inUse++;
    return this.admitted(event).finally(() => concurrency.inUse--);
  }

  private async admitted(event: Json): Promise<Json> {
    const { MemorySize: memoryMb, Timeout } = this.resource.properties;
    const invocation = { account: this.platform.account, handler: this.handler, event };
    const container = await this.acquire(invocation);
    const startMs = performance.now();
    const timeoutMs = Timeout * 1000;
    const { result, error: failure, peakMb } = await this.run(container.process, event, timeoutMs);
    container.invocation = undefined;
    this.waiting.shift()?.();

    const tooLarge = Buffer.byteLength(JSON.stringify(result ?? null)) > PAYLOAD_LIMIT_BYTES;
    const error = tooLarge ? new Error('The response is too large') : failure && Object.assign(new Error(), failure);
    const milliseconds = performance.now() - startMs;
    this.platform.events.emit('invocation', {
      ...invocation,
      milliseconds,
      memoryMb,
      timeoutMs,
      peakMb,
      result,
      error,
    });
    if (error) throw error;
    return result;
  }

  /** Brings invocations under way onto the platform's clock. A new one is given it with its event. */
  syncClock(): void {
    for (const container of this.containers.values()) {
      container.process.send({ offsetMs: this.platform.clock.offsetMs }, () => {});
    }
  }

  stop(): void {
    this.stopped = true;
    for (const container of this.containers.values()) container.process.kill('SIGKILL');
    for (const wake of this.waiting.splice(0)) wake();
  }

  private async acquire(invocation: Invocation): Promise<Container> {
    while (!this.stopped) {
      const idle = [...this.containers.values()].find((container) => !container.invocation);
      if (idle || this.containers.size < this.maxContainers) return Object.assign(idle ?? this.start(), { invocation });
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
    throw new Error('The stack has stopped');
  }

  private run(child: ChildProcess, event: Json, timeoutMs: number): Promise<Reply> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        const line = JSON.stringify({ level: 'ERROR', message: `timed out after ${timeoutMs} ms` });
        this.platform.events.emit('log', { handler: this.handler, line });
        child.kill('SIGKILL');
      }, timeoutMs);
      const died = () => end({ error: { name: 'Lambda.Unknown', message: 'The container ended' }, peakMb: 0 });
      const end = (reply: Reply) => {
        clearTimeout(timer);
        child.off('exit', died).off('message', end);
        resolve(reply);
      };
      child.on('exit', died).on('message', end);
      // A send fails only when the container is gone, which its exit reports.
      child.send({ event, timeoutMs, offsetMs: this.platform.clock.offsetMs, requestId: randomUUID() }, () => {});
    });
  }

  /** A container inherits nothing, so it can find neither the user's credentials nor a real endpoint. */
  private start(): Container {
    const { id, properties, metadata } = this.resource;
    const [module, exported] = properties.Handler.split('.');
    const file = join(this.platform.directory, metadata['aws:asset:path'], `${module}.mjs`);
    const accessKey = this.keyPrefix + randomUUID();
    const child = fork(new URL('./container.mjs', import.meta.url), [file, exported], {
      // A test's containers are too short-lived to earn back the optimizing compilers' time.
      execArgv: ['--no-warnings', ...(process.env.VITEST ? ['--no-opt', '--wasm-tiering-budget=1000000000'] : [])],
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      env: {
        ...properties.Environment.Variables,
        AWS_REGION: REGION,
        // With these two the SDK adds a tracing header to every call, as it does in Lambda.
        AWS_LAMBDA_FUNCTION_NAME: id,
        _X_AMZN_TRACE_ID: 'Root=1-00000000-000000000000000000000000;Sampled=0',
        AWS_ACCESS_KEY_ID: accessKey,
        AWS_SECRET_ACCESS_KEY: 'local',
        AWS_EC2_METADATA_DISABLED: 'true',
        AWS_CONFIG_FILE: join(this.platform.directory, 'none'),
        AWS_SHARED_CREDENTIALS_FILE: join(this.platform.directory, 'none'),
        ...this.platform.environment,
      },
    });
    for (const input of [child.stdout, child.stderr].filter((stream) => stream !== null)) {
      createInterface({ input }).on('line', (line) =>
        this.platform.events.emit('log', { handler: this.handler, line }),
      );
    }
    child.on('exit', () => this.containers.delete(accessKey));
    const container = { process: child };
    this.containers.set(accessKey, container);
    return container;
  }
}
