import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { fromWire } from '../../shared/protocol/wire.ts';

// biome-ignore lint/suspicious/noExplicitAny: a test looks into any message.
export const decoded = (bytes): any => fromWire(bytes, z.unknown());

export interface Crossing {
  call: string;
  key: string;
  sent: Buffer;
  status?: number;
  answer?: Buffer;
}

export interface Tampering {
  latencyMs?: number;
  /** Called before the call is passed on, and again with its answer. `drop` cuts the connection there. */
  meddle?(crossing: Crossing): 'drop' | undefined | false | Promise<'drop' | undefined | false>;
}

export async function post(url: string, call: string, key: string, body: Uint8Array, headers = {}) {
  const outgoing = request(`${url}/${call}`, {
    method: 'POST',
    headers: { Authorization: `Bearer ${key}`, ...headers },
  });
  const [response] = await once(outgoing.end(body), 'response');
  return { status: response.statusCode as number, answer: await buffer(response) };
}

/** Stands between the parties and a coordinator on loopback, and keeps all that crosses. */
export async function startProxy(target: string, { latencyMs = 0, meddle }: Tampering = {}) {
  const crossings: Crossing[] = [];
  const server = createServer(async (incoming, outgoing) => {
    try {
      const [call, key] = [incoming.url?.slice(1) ?? '', incoming.headers.authorization?.slice('Bearer '.length) ?? ''];
      const crossing: Crossing = { call, key, sent: await buffer(incoming) };
      crossings.push(crossing);
      if (latencyMs) await sleep(latencyMs / 2);
      if (await meddle?.(crossing)) throw new Error('dropped');
      Object.assign(crossing, await post(target, call, key, crossing.sent));
      if (latencyMs) await sleep(latencyMs / 2);
      if (await meddle?.(crossing)) throw new Error('dropped');
      outgoing.writeHead(crossing.status ?? 502).end(crossing.answer);
    } catch {
      incoming.socket.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as { port: number };
  return { url: `http://127.0.0.1:${port}`, crossings, close: () => void server.close().closeAllConnections() };
}
