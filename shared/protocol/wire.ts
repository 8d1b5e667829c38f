import { createHash } from 'node:crypto';
import { Decoder, Encoder, ExtensionCodec } from '@msgpack/msgpack';
import type { z } from 'zod';
import { PROTOCOL_VERSION } from './items.ts';

/**
 * How a value crosses between parties: the letters `tieline`, one byte for the protocol's version, eight of the body's
 * SHA-256, and the body in MessagePack. Nothing is compressed, so nothing can inflate.
 */
const MAGIC = new TextEncoder().encode('tieline');
const DIGEST_BYTES = 8;
const HEADER_BYTES = MAGIC.length + 1 + DIGEST_BYTES;

/** The protocol's deepest value has ten levels, and its longest lists are of constraints. */
const MOST_DEPTH = 24;
const MOST_VALUES = 4_000_000;

/** What crossed cannot be taken. The message is fit to be sent back. */
export class WireError extends Error {
  override readonly name = 'WireError';

  constructor(
    message: string,
    readonly fault: 'malformed' | 'version' = 'malformed',
    /** The sender's, if that is the fault. */
    readonly version?: number,
  ) {
    super(message);
  }
}

const extensionCodec = new ExtensionCodec();
extensionCodec.register({
  type: 1,
  encode: (value) =>
    value instanceof Float64Array ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
  // The copy aligns the numbers.
  decode: (bytes) => new Float64Array(new Uint8Array(bytes).buffer),
});

const digestOf = (body: Uint8Array) => createHash('sha256').update(body).digest().subarray(0, DIGEST_BYTES);

/** Takes plain data and `Float64Array`s. A key whose value is undefined is left out. */
export function toWire(value: unknown): Uint8Array<ArrayBuffer> {
  const body = new Encoder({ extensionCodec, ignoreUndefined: true }).encodeSharedRef(value);
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  bytes.set([...MAGIC, PROTOCOL_VERSION, ...digestOf(body)]);
  bytes.set(body, HEADER_BYTES);
  return bytes;
}

/** Safe on any bytes: it takes time and memory in proportion to them, and throws only a `WireError`. */
export function fromWire<T>(bytes: Uint8Array, schema: z.ZodType<T>): T {
  if (bytes.length < HEADER_BYTES || MAGIC.some((byte, at) => bytes[at] !== byte)) {
    throw new WireError('this is not a message of tieline');
  }
  const version = bytes[MAGIC.length];
  if (version !== PROTOCOL_VERSION) {
    const versions = `the sender speaks version ${version} of the protocol, and the receiver version ${PROTOCOL_VERSION}`;
    throw new WireError(`${versions}; all must run releases of tieline that speak the same`, 'version', version);
  }
  const body = bytes.subarray(HEADER_BYTES);
  if (!digestOf(body).equals(bytes.subarray(MAGIC.length + 1, HEADER_BYTES))) {
    throw new WireError('the message was damaged or cut off on its way');
  }
  const parsed = schema.safeParse(decode(body));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new WireError(`${path.join('.') || 'the message'}: ${message}`.slice(0, 300));
}

function decode(body: Uint8Array): unknown {
  try {
    requireBounded(body);
    return new Decoder({ extensionCodec }).decode(body);
  } catch (error) {
    throw error instanceof WireError ? error : new WireError('the message is not well-formed MessagePack');
  }
}

/**
 * By type byte from 0xc0 on: how many bytes give a length, and how many fixed bytes follow them. The length counts
 * further bytes, except from 0xdc on, where it counts the members of a list or a map.
 */
const LENGTH_BYTES = [0, 0, 0, 0, 1, 2, 4, 1, 2, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4, 2, 4];
const FIXED_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17, 0, 0, 0, 0, 0, 0, 0];

/** The decoder allocates a list at its stated length, so a few bytes could claim gigabytes. This counts them first. */
function requireBounded(body: Uint8Array): void {
  const owed = [1];
  let [at, values] = [0, 1];
  while (owed.length > 0) {
    if (owed[owed.length - 1]-- === 0) {
      owed.pop();
      continue;
    }
    if (at >= body.length) throw new WireError('the message ends before its last value');
    const type = body[at++];
    let members = 0;
    if (type >= 0x80 && type < 0xa0) members = (type & 0x0f) * (type < 0x90 ? 2 : 1);
    else if (type >= 0xa0 && type < 0xc0) at += type & 0x1f;
    else if (type >= 0xc0 && type < 0xe0) {
      let length = 0;
      for (let left = LENGTH_BYTES[type - 0xc0]; left > 0; left--) length = length * 256 + (body[at++] ?? 0);
      if (type >= 0xdc) members = length * (type < 0xde ? 1 : 2);
      else at += length + FIXED_BYTES[type - 0xc0];
    }
    if (members > 0) owed.push(members);
    values += members;
    if (owed.length > MOST_DEPTH || values > MOST_VALUES) throw new WireError('the message is too deep or too long');
  }
}
