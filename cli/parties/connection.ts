import { Agent as HttpAgent, request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import type { z } from 'zod';
import { InputError } from '../../shared/errors.ts';
import { quote } from '../../shared/formats/messages.ts';
import { CALLS, type CallName, type ReplyOf, type RequestOf } from '../../shared/protocol/calls.ts';
import { fromWire, toWire, WireError } from '../../shared/protocol/wire.ts';
import { bodyOf, isLoopback } from './http.ts';

export interface Credentials {
  key: string;
  /** Certificates to trust in place of the public authorities, in PEM. */
  ca?: Uint8Array;
}

/** A call failed in a way that another try may get past. */
export class Interruption extends Error {
  override readonly name = 'Interruption';

  constructor(
    message: string,
    /** The coordinator answered, but did not take the message. */
    readonly wasRefused = false,
  ) {
    super(message);
  }
}

/** The party must join anew: the coordinator has been started again, or its run goes on without this process. */
export class Restart extends Error {}

/** An epoch of the largest public case is a tenth of this. */
const MOST_REPLY_BYTES = 512 * 2 ** 20;

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ECONNRESET: 'the connection was dropped',
  EPIPE: 'the connection was dropped',
  ENOTFOUND: 'the name is unknown',
};

export function coordinatorUrl(text: string): URL {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new InputError(`${quote(text)} is not the URL of a coordinator, such as https://pool.example.org:7400`);
  }
  if (url.protocol === 'http:' && !isLoopback(url.hostname)) {
    throw new InputError(`${url.origin}: off loopback the key must not cross in the clear; use https://`);
  }
  return new URL(url.pathname.replace(/\/*$/, '/'), url.origin);
}

/** What carries a party's calls. */
export interface Line {
  readonly url: URL;
  /** One try, which is given up when nothing has crossed for `stallMs`. */
  call<Name extends CallName>(name: Name, request: RequestOf<Name>, stallMs: number): Promise<ReplyOf<Name>>;
  close(): void;
}

/** A line to a coordinator that knows the party by its key. It only calls out, and follows no redirect, which could carry its key away. */
export class Connection implements Line {
  private readonly agent: HttpAgent;

  constructor(
    readonly url: URL,
    private readonly credentials: Credentials,
    private readonly onSend?: (call: CallName, bytes: Uint8Array) => void,
  ) {
    const { ca } = credentials;
    this.agent =
      url.protocol === 'https:'
        ? new HttpsAgent({ keepAlive: true, ca: ca && Buffer.from(ca) })
        : new HttpAgent({ keepAlive: true });
  }

  async call<Name extends CallName>(name: Name, request: RequestOf<Name>, stallMs: number): Promise<ReplyOf<Name>> {
    const bytes = toWire(request);
    this.onSend?.(name, bytes);
    const headers = { 'Content-Type': 'application/octet-stream' };
    const { status, body } = await this.send(name, { method: 'POST', headers, timeout: stallMs }, bytes);
    if (status !== 200) throw this.refusal(status, body);
    try {
      return fromWire(body, CALLS[name].reply as z.ZodType) as ReplyOf<Name>;
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      if (error.fault === 'version') throw new InputError(`${this.url.origin}: ${error.message}`);
      throw new Interruption(`its answer cannot be read: ${error.message}`, true);
    }
  }

  close(): void {
    this.agent.destroy();
  }

  /** One try of any request, which throws only if it has no answer. */
  send(path: string, options: RequestOptions, bytes?: Uint8Array | string) {
    return this.request(path, options, bytes).catch((error) => {
      throw this.networkFault(error);
    });
  }

  private async request(path: string, options: RequestOptions, bytes?: Uint8Array | string) {
    const headers = { ...options.headers, Authorization: `Bearer ${this.credentials.key}` };
    const send = this.url.protocol === 'https:' ? httpsRequest : httpRequest;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const request = send(new URL(path, this.url), { ...options, headers, agent: this.agent }, resolve);
      request.on('timeout', () => request.destroy(new Error('it does not answer')));
      request.on('error', reject).end(bytes);
    });
    const body = await bodyOf(response, MOST_REPLY_BYTES);
    if (body) return { status: response.statusCode ?? 0, body };
    response.destroy();
    throw new Error('its answer is too long');
  }

  private networkFault({ code = '', message }: NodeJS.ErrnoException): Error {
    if (/CERT|SIGNATURE|ISSUER/.test(code)) {
      return new InputError(`${this.url.origin}: its certificate is not trusted (${message}); --ca FILE trusts one`);
    }
    if (code === 'EPROTO' || code.startsWith('ERR_SSL_WRONG')) {
      return new InputError(`${this.url.origin} does not speak TLS; check the URL that the coordinator printed`);
    }
    return new Interruption(NETWORK_FAULTS[code] ?? message);
  }

  refusal(status: number, body: Buffer): Error {
    const { origin } = this.url;
    const { reason, message } = refusalIn(body);
    if (status === 401) return new InputError(`${origin} refuses this key (401): it is no party's key there`);
    if (reason === 'version') return new InputError(`${origin} refuses this release: ${message}`);
    if (reason === 'hourly') return new InputError(`${origin}: ${message}`);
    if (reason === 'restarted') return new Restart(`${origin}: ${message}`);
    if (reason === 'session') return new Error(`${origin}: ${message}`);
    if (status === 408 || status === 429 || status >= 500) return new Interruption(`it answers with status ${status}`);
    return new Interruption(`${message ?? 'it is not a coordinator, or a proxy is in the way'} (${status})`, true);
  }
}

function refusalIn(body: Buffer): { reason?: string; message?: string } {
  try {
    const { reason, message } = JSON.parse(body.toString());
    return typeof reason === 'string' && typeof message === 'string' ? { reason, message } : {};
  } catch {
    return {};
  }
}
