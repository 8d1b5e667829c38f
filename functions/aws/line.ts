/** A party's line to a coordinator on AWS, under its role in that account. */
import { Sha256 } from '@aws-crypto/sha256-js';
import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { SignatureV4 } from '@smithy/signature-v4';
import type { Message, Store } from '../../shared/protocol/ports.ts';
import { iterateOnce } from '../runs/iteration.ts';
import type { Call, Reply } from '../work.ts';
import { boardStore } from './board.ts';
import { CLIENT_CONFIG, environment } from './environment.ts';
import { ports } from './ports.ts';

const RENEW_BEFORE_MS = 10 * 60_000;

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

/** One try. */
export async function send(call: Call): Promise<Reply> {
  const { method, body, signal } = call;
  const wasSignedIn = session !== undefined;
  const url = new URL(environment('COORDINATOR_ENDPOINT').replace(/\/+$/, '') + call.path);
  const { protocol, hostname, host, pathname: path } = url;
  const { headers } = await signature.sign({
    method,
    protocol,
    hostname,
    path,
    headers: { host, ...call.headers },
    body,
  });
  const response = await fetch(url, { method, headers, body, redirect: 'error', signal });
  const reply = { status: response.status, text: await response.text() };
  if (reply.status !== 403) return reply;
  // A role that was deleted and made again knows none of the old one's sessions, and its board may be new too.
  [session, store] = [undefined, undefined];
  return wasSignedIn ? send(call) : reply;
}

/** The pool's board, with the party's private items in its own table. */
export async function boardAt(address: () => Promise<{ table: string; bucket: string }>): Promise<Store> {
  store ??= boardStore({ ...(await address()), credentials });
  return store;
}

export const iterateOn = (store: Store, message: Message): Promise<void> => iterateOnce(message, { ...ports, store });
