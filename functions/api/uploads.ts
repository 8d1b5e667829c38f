import { randomUUID } from 'node:crypto';
import { LINK_SECONDS } from '#platform/bucket.ts';
import { bucket } from '#platform/ports.ts';
import { InputError } from '../../shared/errors.ts';
import { LIMITS } from '../../shared/formats/limits.ts';
import { quote } from '../../shared/formats/messages.ts';
import { digestOf } from '../catalog/runs.ts';
import type { Handler } from './request.ts';

const keyOf = (uploadId: string) => `transfers/uploads/${uploadId}`;

/** A link to put a file that is too large for a request. It is validated when a request names it. */
export const createUpload: Handler<'createUpload'> = async ({ path, idempotencyKey }) => {
  const uploadId = idempotencyKey ? digestOf('upload', path.grid, idempotencyKey) : randomUUID();
  return { uploadId, url: await bucket.uploadLink(keyOf(uploadId)), expiresSeconds: LINK_SECONDS };
};

/** Hands an uploaded file to `use`, and removes it once that has succeeded. */
export async function useUpload<T>(uploadId: string, use: (bytes: Uint8Array) => Promise<T>): Promise<T> {
  const size = /^[\da-f-]{32,36}$/.test(uploadId) ? await bucket.size(keyOf(uploadId)) : undefined;
  if (size === undefined)
    throw new InputError(`nothing has been put to the upload ${quote(uploadId)}, or it is used up`);
  if (size > LIMITS.bytes) throw new InputError(`the upload is larger than the limit of ${LIMITS.bytes / 2 ** 20} MiB`);
  const outcome = await use(await bucket.get(keyOf(uploadId)));
  await bucket.remove(keyOf(uploadId));
  return outcome;
}
