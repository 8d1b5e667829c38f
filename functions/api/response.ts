import { randomUUID } from 'node:crypto';
import { INLINE_BYTES } from '#platform/bucket.ts';
import { bucket } from '#platform/ports.ts';

export const JSON_TYPE = 'application/json';

export function json(status: number, value: unknown, headers?: Record<string, string>): Response {
  return new Response(`${JSON.stringify(value)}\n`, { status, headers: { 'content-type': JSON_TYPE, ...headers } });
}

/** A stored JSON file, or a redirect to it if it is large. */
export async function storedJson(key: string): Promise<Response> {
  return ((await bucket.size(key)) ?? 0) > INLINE_BYTES ? redirect(key) : inline(await bucket.get(key), JSON_TYPE);
}

/** A document made for this request, or a redirect to a passing copy if it is large. */
export async function document(text: string, contentType: string): Promise<Response> {
  const bytes = Buffer.from(text);
  if (bytes.length <= INLINE_BYTES) return inline(bytes, contentType);
  const key = `transfers/downloads/${randomUUID()}`;
  await bucket.put(key, bytes, contentType);
  return redirect(key);
}

function inline(bytes: Uint8Array, contentType: string): Response {
  const headers = {
    'content-type': contentType,
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
    'x-content-type-options': 'nosniff',
  };
  return new Response(Buffer.from(bytes), { headers });
}

async function redirect(key: string): Promise<Response> {
  const url = await bucket.downloadLink(key);
  return json(303, { url }, { location: url });
}

/** Adds to a handler's answer. */
export const adding =
  <Request, Answer extends object, More>(
    handler: (request: Request) => Promise<Answer | Response>,
    moreFor: (answer: Answer) => Promise<More>,
  ) =>
  async (request: Request) => {
    const answer = await handler(request);
    return answer instanceof Response ? answer : { ...answer, ...(await moreFor(answer)) };
  };
