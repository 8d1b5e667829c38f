import { type Context, Hono } from 'hono';
import { z } from 'zod';
import { isMissing } from '#platform/bucket.ts';
import { logger } from '#platform/telemetry.ts';
import type { Route } from '../../shared/api/route.ts';
import { validate } from '../../shared/api/validate.ts';
import { InputError } from '../../shared/errors.ts';
import { RefusalError } from '../catalog/errors.ts';
import type { Role } from '../role.ts';
import { checkPath, type HandlerOf, jsonBody } from './request.ts';
import { json } from './response.ts';
import { useUpload } from './uploads.ts';

const ATTEMPTS = 5;
const NO_QUERY = z.object({});

/** A route's schemas make its request fit its handler, which the compiler cannot follow through a loop. */
type AnyHandler = (request: unknown) => Promise<unknown>;

/** An HTTP API with these routes. */
export function router<Routes extends Record<string, Route>>(
  role: Role,
  routes: Routes,
  handlers: { [Name in keyof Routes]: HandlerOf<Routes[Name]> },
): Hono {
  const app = new Hono();
  for (const [name, route] of Object.entries(routes)) {
    app.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), (context) =>
      answer(role, route, handlers[name] as AnyHandler, context),
    );
  }
  app.notFound(() => json(404, { message: 'Not Found' }));
  app.onError((error, { env }) => {
    if (error instanceof InputError) return json(400, { message: error.message });
    if (error instanceof RefusalError) return json(error.status, { message: error.message });
    const { requestId } = (env as { requestContext: { requestId: string } }).requestContext;
    logger.error('request failed', { requestId, error });
    return json(500, { message: `the request failed; the API's log has the cause under ${requestId}` });
  });
  return app;
}

async function answer(role: Role, route: Route, handler: AnyHandler, { req }: Context): Promise<Response> {
  const path = req.param();
  checkPath(path);
  const query = validate(route.query ?? NO_QUERY, new URL(req.url).searchParams, 'query parameter');
  const sent = new Uint8Array(await req.arrayBuffer());
  const call = (bytes: Uint8Array) =>
    handler({
      path,
      query,
      body: route.body && 'json' in route.body ? jsonBody(route.body, bytes) : bytes,
      contentType: req.header('content-type') ?? '',
      idempotencyKey: req.header('idempotency-key'),
      role,
    });
  const { upload } = query as { upload?: string };
  if (upload !== undefined && sent.length > 0)
    throw new InputError('give the file as the body or as an upload, not both');
  const answered = await whileFilesMove(() => (upload === undefined ? call(sent) : useUpload(upload, call)));
  if (answered instanceof Response) return answered;
  const { status } = route.answer;
  return json(status, answered, status === 202 ? { location: `/runs/${(answered as { runId: string }).runId}` } : {});
}

/** Another request may replace a file between this one's reading of the record and of the file. */
async function whileFilesMove<T>(attempt: () => Promise<T>): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isMissing(error) || tried === ATTEMPTS) throw error;
    }
  }
}
