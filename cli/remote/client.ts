import { randomUUID } from 'node:crypto';
import { InputError } from '../../shared/errors.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { isLocal, parseEndpoint, type Query, queryString, refuseUnsafeName, segment } from './address.ts';
import {
  type Answer,
  describeRefusal,
  Exchange,
  messageIn,
  type Outgoing,
  PATIENT,
  type Patience,
} from './exchange.ts';
import { type Signer, signerFor } from './signer.ts';

/** In base64 this still fits Lambda's 6 MB. */
const INLINE_BYTES = 4 * 1024 * 1024;

export interface ClientOptions {
  awsProfile?: string;
  patience?: Patience;
  /** Told once why a request is taking long. */
  onWait?(trouble: string): void;
}

export interface Call {
  /** The values of the path's `{names}`. */
  names?: Record<string, string>;
  query?: Query;
  json?: object;
  /** Goes by way of an upload if it is large, for which the route must name a grid. */
  file?: Uint8Array;
  /** Makes a repeated POST start nothing new. By default each call has its own. */
  idempotencyKey?: string;
}

/** The API's own refusal of what was asked: 400, 404 or 409. */
export class Refusal extends InputError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Makes signed calls to the HTTP API. */
export class ApiClient {
  private readonly base: string;

  private constructor(
    readonly endpoint: URL,
    private readonly sign: Signer,
    private readonly exchange: Exchange,
  ) {
    this.base = `${endpoint.origin}${endpoint.pathname.replace(/\/+$/, '')}`;
  }

  static async connect(address: string, { awsProfile, patience = PATIENT, onWait }: ClientOptions = {}) {
    const endpoint = parseEndpoint(address);
    return new ApiClient(endpoint, await signerFor(endpoint, awsProfile), new Exchange(patience, onWait));
  }

  /** `path` is a route's, such as `/grids/{grid}/plan`. */
  async text(method: string, path: string, call: Call = {}): Promise<string> {
    const { names = {}, json, file, idempotencyKey = randomUUID() } = call;
    const large = file !== undefined && file.length > INLINE_BYTES;
    const query = { ...call.query, ...(large && { upload: await this.upload(names.grid, file) }) };
    const url = new URL(this.base + this.filled(path, names) + queryString(query));
    const body = json ? Buffer.from(JSON.stringify(json)) : large ? undefined : file;
    const headers = {
      [PROTOCOL_HEADER]: String(PROTOCOL_VERSION),
      ...(body && { 'content-type': json ? 'application/json' : 'application/octet-stream' }),
      ...(method === 'POST' && { 'idempotency-key': idempotencyKey }),
    };
    const answer = await this.send({ method, url, body, headers: () => this.sign(method, url, headers, body) });
    if (answer.status < 300 || answer.location === undefined) return answer.text;
    // The link is signed already, and S3 refuses a second signature.
    return (await this.send({ method: 'GET', url: new URL(answer.location, url) })).text;
  }

  async json<T>(...call: Parameters<ApiClient['text']>): Promise<T> {
    const text = await this.text(...call);
    try {
      return JSON.parse(text);
    } catch {
      throw new InputError(`--endpoint: ${this.base} does not answer as a tieline API does`);
    }
  }

  /** Puts a file where a later request can name it, and returns its id. */
  async upload(grid: string, bytes: Uint8Array): Promise<string> {
    const link = await this.json<{ uploadId: string; url: string }>('POST', '/grids/{grid}/uploads', {
      names: { grid },
    });
    await this.send({ method: 'PUT', url: new URL(link.url), body: bytes });
    return link.uploadId;
  }

  private filled(path: string, names: Record<string, string>): string {
    return path.replace(/\{(\w+)\}/g, (_, key: string) => {
      // The local stack routes a path as it was sent, so there any grid that exists can be reached.
      if (!isLocal(this.endpoint)) refuseUnsafeName(names[key]);
      return segment(names[key]);
    });
  }

  private async send(request: Outgoing): Promise<Answer> {
    const answer = await this.exchange.send(request);
    if (answer.status < 400) return answer;
    const message = messageIn(answer.text);
    // The gateway's own 404 is for a route that it lacks, and one that is not JSON is another server's.
    if (answer.status === 404 && (message === 'Not Found' || !answer.text.startsWith('{'))) {
      throw new InputError(`${describeRefusal(request, answer)}; is this a tieline API, and as new as this command?`);
    }
    if ([400, 404, 409].includes(answer.status)) throw new Refusal(message, answer.status);
    const hint =
      answer.status === 403 ? '; check the AWS credentials, and that they are allowed execute-api:Invoke' : '';
    throw new Error(describeRefusal(request, answer) + hint);
  }
}
