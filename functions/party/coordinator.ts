import { Sha256 } from '@aws-crypto/sha256-js';
import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { SignatureV4 } from '@smithy/signature-v4';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import type { AnswerOf } from '../../shared/api/route.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import type { Store } from '../../shared/protocol/ports.ts';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { untilDone } from '../aws/backoff.ts';
import { boardStore } from '../aws/board.ts';
import { CLIENT_CONFIG, environment } from '../aws/environment.ts';
import { ConflictError, NotFoundError, RefusalError } from '../catalog/errors.ts';

export const PARTY = environment('PARTY');

/** A call gets this many tries, in this time in all, which leaves room in the 29 seconds of a request to the party's API. */
const ATTEMPTS = 7;
const TIMEOUT_MS = 20_000;
const RENEW_BEFORE_MS = 10 * 60_000;

/** The coordinator does not answer, or no longer lets this party in. */
export class UnreachableError extends RefusalError {
  override readonly name = 'UnreachableError';
  readonly status = 502;

  /** `hung` if no answer came in the time allowed. */
  constructor(
    message: string,
    readonly hung: boolean,
  ) {
    super(message);
  }
}

const sts = new STSClient(CLIENT_CONFIG);
let session: { accessKeyId: string; secretAccessKey: string; sessionToken?: string; expiration: Date } | undefined;
let store: Store | undefined;

/** Those of the party's role in the coordinator's account. A role that a function's role assumes lasts an hour at most. */
async function credentials() {
  if (session && session.expiration.getTime() - Date.now() > RENEW_BEFORE_MS) return session;
  const command = new AssumeRoleCommand({ RoleArn: environment('SEAT_ROLE_ARN'), RoleSessionName: 'tieline' });
  const {
    AccessKeyId = '',
    SecretAccessKey = '',
    SessionToken,
    Expiration,
  } = (await sts.send(command)).Credentials ?? {};
  session = {
    accessKeyId: AccessKeyId,
    secretAccessKey: SecretAccessKey,
    sessionToken: SessionToken,
    expiration: Expiration ?? new Date(),
  };
  return session;
}

const signature = new SignatureV4({
  service: 'execute-api',
  region: environment('AWS_REGION'),
  credentials,
  sha256: Sha256,
});

type Call = Exclude<keyof typeof SEAT_ROUTES, 'exchange'>;

interface Asking {
  runId?: string;
  /** An idempotency key. */
  key?: string;
  json?: object;
  timeoutMs?: number;
}

/** A signed call to the coordinator's API, whose answer is held to the route's schema. */
export async function ask<Name extends Call>(
  name: Name,
  { runId = '', key, json, timeoutMs = TIMEOUT_MS }: Asking = {},
): Promise<AnswerOf<(typeof SEAT_ROUTES)[Name]>> {
  const { method, path, answer } = SEAT_ROUTES[name];
  const filled = path.replace('{party}', seatOf(PARTY)).replace('{runId}', encodeURIComponent(runId));
  const url = new URL(environment('COORDINATOR_ENDPOINT').replace(/\/+$/, '') + filled);
  const signal = AbortSignal.timeout(timeoutMs);
  let reply = { status: 0, text: '' };
  await untilDone('reach the coordinator', ATTEMPTS, async () => {
    const wasSignedIn = session !== undefined;
    reply = await send(method, url, signal, key, json && JSON.stringify(json)).catch((error) => ({
      status: 0,
      text: error.cause?.code ?? error.name,
    }));
    // A role that was deleted and made again knows none of the old one's sessions, and its board may be new too.
    if (reply.status === 403) [session, store] = [undefined, undefined];
    if (reply.status === 403 && wasSignedIn) return false;
    return signal.aborted || (reply.status > 0 && reply.status < 500 && reply.status !== 429);
  }).catch(() => {});
  const { status, text } = reply;
  if (status === answer.status) return answer.schema.parse(JSON.parse(text)) as AnswerOf<(typeof SEAT_ROUTES)[Name]>;
  if (status === 404) throw new NotFoundError(`the coordinator says: ${messageIn(text)}`);
  if (status === 409) throw new ConflictError(`the coordinator says: ${messageIn(text)}`);
  throw new UnreachableError(`the coordinator cannot be reached (${status || text})`, signal.aborted);
}

async function send(method: string, url: URL, signal: AbortSignal, key?: string, body?: string) {
  const { protocol, hostname, host, pathname: path } = url;
  const given = { host, [PROTOCOL_HEADER]: String(PROTOCOL_VERSION), ...(key && { 'idempotency-key': key }) };
  const { headers } = await signature.sign({ method, protocol, hostname, path, headers: given, body });
  const response = await fetch(url, { method, headers, body, redirect: 'error', signal });
  return { status: response.status, text: await response.text() };
}

const messageIn = (text: string) =>
  (/"message":\s*"(.*)"/.exec(text)?.[1] ?? 'no').replaceAll('\\"', '"').slice(0, 300);

/** The pool's board, under this party's role, with its private items in its own table. */
export async function poolStore(): Promise<Store> {
  store ??= boardStore({ ...(await ask('getSeat')), credentials });
  return store;
}
