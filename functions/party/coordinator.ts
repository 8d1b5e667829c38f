import { environment } from '#platform/environment.ts';
import { boardAt, send } from '#platform/line.ts';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import type { AnswerOf } from '../../shared/api/route.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import type { Store } from '../../shared/protocol/ports.ts';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { untilDone } from '../backoff.ts';
import { ConflictError, NotFoundError, UnreachableError } from '../catalog/errors.ts';

export const PARTY = environment('PARTY');

/** A call gets this many tries, in this time in all, which leaves room in the 29 seconds of a request to the party's API. */
const ATTEMPTS = 7;
const TIMEOUT_MS = 20_000;

type Call = Exclude<keyof typeof SEAT_ROUTES, 'exchange'>;

interface Asking {
  runId?: string;
  /** An idempotency key. */
  key?: string;
  json?: object;
  timeoutMs?: number;
}

/** A call to the coordinator's API, whose answer is held to the route's schema. */
export async function ask<Name extends Call>(
  name: Name,
  { runId = '', key, json, timeoutMs = TIMEOUT_MS }: Asking = {},
): Promise<AnswerOf<(typeof SEAT_ROUTES)[Name]>> {
  const { method, path, answer } = SEAT_ROUTES[name];
  const filled = path.replace('{party}', seatOf(PARTY)).replace('{runId}', encodeURIComponent(runId));
  const headers = { [PROTOCOL_HEADER]: String(PROTOCOL_VERSION), ...(key && { 'idempotency-key': key }) };
  const signal = AbortSignal.timeout(timeoutMs);
  let reply = { status: 0, text: '' };
  await untilDone('reach the coordinator', ATTEMPTS, async () => {
    reply = await send({ method, path: filled, headers, signal, body: json && JSON.stringify(json) }).catch(
      (error) => ({
        status: 0,
        text: error.cause?.code ?? error.name,
      }),
    );
    return signal.aborted || (reply.status > 0 && reply.status < 500 && reply.status !== 429);
  }).catch(() => {});
  const { status, text } = reply;
  if (status === answer.status) return answer.schema.parse(JSON.parse(text)) as AnswerOf<(typeof SEAT_ROUTES)[Name]>;
  if (status === 404) throw new NotFoundError(`the coordinator says: ${messageIn(text)}`);
  if (status === 409) throw new ConflictError(`the coordinator says: ${messageIn(text)}`);
  throw new UnreachableError(`the coordinator cannot be reached (${status || text})`, signal.aborted);
}

const messageIn = (text: string) =>
  (/"message":\s*"(.*)"/.exec(text)?.[1] ?? 'no').replaceAll('\\"', '"').slice(0, 300);

export const poolStore = (): Promise<Store> => boardAt(() => ask('getSeat'));
