import { setTimeout as sleep } from 'node:timers/promises';
import { readCase } from '../../shared/formats/read-case.ts';
import { verifyResult } from '../../shared/results/verify.ts';
import type { LocalStack } from './stack.ts';
import type { Json } from './template.ts';

export async function until<T>(what: string, probe: () => Promise<T> | T, timeoutMs = 100_000, pauseMs = 150) {
  for (const endMs = Date.now() + timeoutMs; Date.now() < endMs; await sleep(pauseMs)) {
    const found = await probe();
    if (found) return found as Exclude<NonNullable<T>, false>;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Uses the API as a client would. */
export class User {
  constructor(private readonly url: string) {}

  /** A body that is not text, bytes or a form is sent as JSON. */
  async call(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    const raw =
      body === undefined || typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData;
    const send = () =>
      fetch(this.url + path, { method, headers, body: raw ? (body as BodyInit) : JSON.stringify(body) });
    const response = await until('Lambda to admit the call', () => send().then((sent) => sent.status !== 503 && sent));
    const text = await response.text();
    const json: Json = response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, redirected: response.redirected, text, json };
  }

  /** The answer's JSON; throws unless the call succeeded. */
  async ok(...call: Parameters<User['call']>): Promise<Json> {
    const { status, text, json } = await this.call(...call);
    if (status >= 300) throw new Error(`${call[0]} ${call[1]} answered ${status}: ${text}`);
    return json;
  }

  async upload(grid: string, caseFile: unknown, regions?: unknown, query = 'schedule=off'): Promise<void> {
    await this.ok('PUT', `/grids/${grid}?${query}`, caseFile);
    if (regions) await this.ok('PUT', `/grids/${grid}/regions`, regions);
  }

  async start(grid: string, options: object = {}): Promise<string> {
    return (await this.ok('POST', `/grids/${grid}/runs`, options)).runId;
  }

  ended(runId: string, timeoutMs?: number, pauseMs?: number): Promise<Json> {
    const probe = () => this.ok('GET', `/runs/${runId}`).then((run) => run.status !== 'running' && run);
    return until(`the end of run ${runId}`, probe, timeoutMs, pauseMs);
  }

  /** The checker's verdict on a run's result: by the given case file, or else by the one that the run solved. */
  async verdict(runId: string, caseBytes?: Uint8Array, plan?: object) {
    const fetched = async (name: string) => ({
      name,
      bytes: Buffer.from((await this.call('GET', `/runs/${runId}/${name}`)).text),
    });
    const grid = await readCase(caseBytes ? { name: 'case', bytes: caseBytes } : await fetched('case'));
    return verifyResult(
      grid,
      plan ? { name: 'plan', bytes: Buffer.from(JSON.stringify(plan)) } : await fetched('result'),
    );
  }
}

/** How many messages each queue holds, whether waiting, delayed or being worked on. */
export async function queueDepths({ template, emulators }: LocalStack): Promise<{ work: number; dead: number }> {
  const depths = { work: 0, dead: 0 };
  for (const { id, properties } of template.ofType('AWS::SQS::Queue')) {
    const input = { QueueUrl: template.queueUrls.get(id), AttributeNames: ['All'] };
    const { Attributes } = await emulators.call('sqs', 'GetQueueAttributes', input);
    for (const kind of ['', 'NotVisible', 'Delayed']) {
      depths[properties.RedrivePolicy ? 'work' : 'dead'] += Number(Attributes[`ApproximateNumberOfMessages${kind}`]);
    }
  }
  return depths;
}

/** Resolves once no execution runs and no message circulates. */
export async function quiet(stack: LocalStack): Promise<void> {
  await until(
    'the stack to fall quiet',
    async () => stack.stateMachines.running === 0 && (await queueDepths(stack)).work === 0,
  );
}
