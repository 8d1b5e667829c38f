import { randomUUID } from 'node:crypto';
import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { json } from '../../functions/api/response.ts';
import { host } from '../../functions/server/host.ts';
import { bucket } from '../../functions/server/ports.ts';
import { LIMITS } from '../../shared/formats/limits.ts';
import { bodyOf, isLoopback } from '../parties/http.ts';
import { type Listener, listen } from '../parties/server.ts';

/** Hands a request to the functions' API, if it is no longer than `mostBytes`. */
export async function forward(api: Hono, request: Request, { incoming }: HttpBindings, mostBytes: number) {
  const { url, method, headers } = request;
  const bytes = await bodyOf(incoming, mostBytes);
  if (!bytes) return json(413, { message: `the request is longer than the limit of ${mostBytes} bytes` });
  const body = bytes.length > 0 && method !== 'GET' && method !== 'HEAD' ? new Uint8Array(bytes) : undefined;
  return api.fetch(new Request(url, { method, headers, body }), { requestContext: { requestId: randomUUID() } });
}

/** The routes that an operator has on AWS, on loopback. They have no login, so no web page may reach them. */
export async function serveOperator(api: Hono, port?: number): Promise<Listener> {
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.use(async ({ req }, next) =>
    req.header('origin') === undefined && isLoopback(new URL(req.url).hostname)
      ? next()
      : json(403, { message: 'this API is for programs on its own machine' }),
  );
  app.all('/parties/*', () => json(404, { message: 'Not Found' }));
  app.put('/transfers/uploads/:id{[0-9a-f-]{32,36}}', async ({ req, env }) => {
    const bytes = await bodyOf(env.incoming, LIMITS.bytes);
    if (bytes) await bucket.put(`transfers/uploads/${req.param('id')}`, bytes);
    return bytes ? json(200, {}) : json(413, { message: 'the upload is too large' });
  });
  app.all('*', ({ req, env }) => forward(api, req.raw, env, LIMITS.bytes));
  const listener = await listen({ port }, app);
  host().apiUrl = listener.url;
  return listener;
}
