import { once } from 'node:events';
import { createServer as createHttpServer, type Server } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { type AddressInfo, isIPv6 } from 'node:net';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono } from 'hono';
import type { z } from 'zod';
import { InputError } from '../../shared/errors.ts';
import { CALLS, type CallName, REFUSALS, Refusal, type Replies, type RequestOf } from '../../shared/protocol/calls.ts';
import { otherProtocol } from '../../shared/protocol/version.ts';
import { fromWire, toWire, WireError } from '../../shared/protocol/wire.ts';
import { readSource, type Source } from '../files/read.ts';
import { bodyOf, isLoopback } from './http.ts';
import type { Keyring } from './keys.ts';

export interface Address {
  host?: string;
  port?: number;
  /** A certificate chain and its private key, in PEM. */
  tlsCert?: Source;
  tlsKey?: Source;
  /** Something in front of the server ends TLS. */
  behindProxy?: boolean;
}

export interface Answers extends Replies<number> {
  /** Told of a call that was refused because it is in another version of the protocol. */
  speaksOther(party: number, version: number): void;
}

export interface Listener {
  url: string;
  close(): Promise<void>;
}

/** A caller that has not sent its headers, or its whole request, by then is cut off. */
const TIMEOUTS = { headersTimeout: 10_000, requestTimeout: 120_000, connectionsCheckingInterval: 2000 };
/** The time that the last answers have to leave before their connections are cut. */
const CLOSING_MS = 1000;

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission is denied',
  EADDRNOTAVAIL: 'that is not an address of this machine',
  ENOTFOUND: 'that name is unknown',
};

export function checkAddress({ host = '127.0.0.1', tlsCert, tlsKey, behindProxy }: Address): void {
  if ((tlsCert === undefined) !== (tlsKey === undefined))
    throw new InputError('TLS needs both --tls-cert and --tls-key');
  if (tlsCert !== undefined || behindProxy || isLoopback(host)) return;
  throw new InputError(
    `Off loopback (${host || 'every address'}) the keys must not cross in the clear: ` +
      'give --tls-cert and --tls-key, or --behind-proxy if a proxy in front ends TLS.',
  );
}

export async function listen(
  address: Address,
  app: { fetch: Parameters<typeof getRequestListener>[0] },
): Promise<Listener> {
  const { host = '127.0.0.1', port = 0 } = address;
  const server = await createServer(address);
  server.on('request', getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${LISTEN_FAULTS[code] ?? message}.`, {
      cause: error,
    });
  }
  const scheme = address.tlsCert === undefined ? 'http' : 'https';
  return {
    url: `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), CLOSING_MS);
      await once(server.close(), 'close');
      clearTimeout(timer);
    },
  };
}

async function createServer({ tlsCert, tlsKey }: Address): Promise<Server> {
  if (tlsCert === undefined || tlsKey === undefined) return createHttpServer(TIMEOUTS);
  const [cert, key] = [await readSource(tlsCert, 'tlsCert'), await readSource(tlsKey, 'tlsKey')];
  try {
    return createHttpsServer({ ...TIMEOUTS, cert: Buffer.from(cert.bytes), key: Buffer.from(key.bytes) });
  } catch (error) {
    const { reason, message } = error as Error & { reason?: string };
    throw new InputError(`${cert.name} and ${key.name} are not a certificate and its key in PEM: ${reason ?? message}`);
  }
}

/** The key is checked before anything else is read, on any path. */
export function meetingApp(keys: Keyring, answers: Answers) {
  const app = new Hono<{ Bindings: HttpBindings; Variables: { party: number } }>();
  app.use((context, next) => {
    const party = keys.callerOf(context.env.incoming);
    if (party < 0) throw new Refusal('key', "this is no party's key");
    context.set('party', party);
    return next();
  });
  const replies: Replies<number> = answers;
  const route = <Name extends CallName>(name: Name) =>
    app.post(`/${name}`, async (context) => {
      const { mostBytes, request } = CALLS[name];
      const body = await bodyOf(context.env.incoming, mostBytes);
      if (!body) throw new Refusal('oversized', `the message is longer than the limit of ${mostBytes} bytes`);
      const call = fromWire(body, request as z.ZodType) as RequestOf<Name>;
      const reply = toWire(await replies[name](context.get('party'), call));
      // A web `Response` would wrap each of a run's thousands of answers in a stream.
      context.env.outgoing.setHeader('Content-Type', 'application/octet-stream').end(reply);
      return RESPONSE_ALREADY_SENT;
    });
  for (const name of Object.keys(CALLS)) route(name as CallName);
  app.notFound(() => {
    throw new Refusal('unknown', 'there is no such call');
  });
  const refusalOf = ({ fault, message, version }: WireError, party: number) => {
    if (version === undefined) return new Refusal(fault, message);
    answers.speaksOther(party, version);
    return new Refusal(fault, otherProtocol(version));
  };
  app.onError((error, context) => {
    const refusal = error instanceof WireError ? refusalOf(error, context.get('party')) : error;
    if (!(refusal instanceof Refusal)) return context.json({ message: 'the call could not be answered' }, 500);
    if (refusal.reason === 'key') context.header('WWW-Authenticate', 'Bearer');
    return context.json({ reason: refusal.reason, message: refusal.message }, REFUSALS[refusal.reason]);
  });
  return app;
}
