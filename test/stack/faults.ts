import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Invocation } from './events.ts';
import { awsError, type Interceptor, queryResult } from './gateway.ts';
import { jsonResponse } from './http.ts';
import type { Json } from './template.ts';

/** The chance of each fault, at each call that could suffer it. */
const RATES = { throttled: 0.02, lost: 0.03, doubled: 0.08, late: 0.05, killed: 0.002 };
const LATEST_MS = 600;

export type Fault = keyof typeof RATES;

export const SENT = jsonResponse(200, { Successful: [], Failed: [] }, 'application/x-amz-json-1.0');

export const PUBLISHED = queryResult('Publish', '<MessageId>lost</MessageId>');

/** The message that an invocation of `iterate` is working on, or the ids of any other step of a run. */
export function subjectOf({ event }: Invocation): { runId?: string; region?: number; sequence?: number } {
  return event.Records ? JSON.parse(event.Records[0].body) : event;
}

export function messagesIn(sendInput: Json): { runId: string; region: number; sequence: number }[] {
  return sendInput.Entries.map((entry: Json) => JSON.parse(entry.MessageBody));
}

/** Spoils the calls of chosen runs. A seed fixes which of a run's calls are hit, but not how its processes interleave. */
export class Faults {
  readonly counts: Record<Fault, number> = { throttled: 0, lost: 0, doubled: 0, late: 0, killed: 0 };
  private readonly runs = new Map<string, { seed: number; draws: number }>();

  private everything?: { seed: number; draws: number };

  /** For a pool, whose runs come one at a time, under names that change. Undefined ends it. */
  afflictAll(seed?: number): void {
    this.everything = seed === undefined ? undefined : { seed, draws: 0 };
  }

  afflict(runId: string, seed: number): void {
    this.runs.set(runId, { seed, draws: 0 });
  }

  readonly interceptor: Interceptor = async ({ call, invocation, proceed, killCaller }) => {
    const run = invocation && (this.runs.get(subjectOf(invocation).runId ?? '') ?? this.everything);
    if (!run) return proceed();
    const draw = () =>
      createHash('sha256')
        .update(`${run.seed}/${run.draws++}`)
        .digest()
        .readUInt32BE() /
      2 ** 32;
    const strikes = (fault: Fault) => draw() < RATES[fault] && ++this.counts[fault] > 0;

    if (strikes('throttled'))
      return awsError(call.service, call.service === 's3' ? 503 : 400, 'ThrottlingException', '');
    const sends = call.operation === 'SendMessageBatch' || call.operation === 'Publish';
    // Before a send, or before any one of the writes that lead up to it.
    if (invocation.handler === 'iterate' && (sends || call.operation === 'PutItem') && strikes('killed')) {
      killCaller();
      return SENT;
    }
    if (!sends) return proceed();
    for (const entry of call.input.Entries ?? [undefined]) {
      const deliver = () => proceed(entry && { ...call.input, Entries: [entry] });
      if (strikes('lost')) continue;
      if (strikes('doubled')) await deliver();
      // The stack may have stopped by then.
      if (strikes('late'))
        sleep(draw() * LATEST_MS)
          .then(deliver)
          .catch(() => {});
      else await deliver();
    }
    return call.service === 'sns' ? PUBLISHED : SENT;
  };
}
