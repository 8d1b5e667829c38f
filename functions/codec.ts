import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';

const FORMAT_VERSION = 1;

/**
 * One byte of version, then V8's structured-clone format, deflated. Unlike JSON it keeps typed arrays, `Infinity` and
 * shared series, and later releases of Node read it. DynamoDB charges by the kilobyte, so even quick deflation pays.
 */
export function encode(value: unknown): Uint8Array {
  return Buffer.concat([Uint8Array.of(FORMAT_VERSION), deflateRawSync(serialize(value), { level: 1 })]);
}

export function decode(bytes: Uint8Array): unknown {
  if (bytes[0] !== FORMAT_VERSION) {
    throw new Error(`A stored value has format ${bytes[0]}, and this release reads format ${FORMAT_VERSION}`);
  }
  return deserialize(inflateRawSync(bytes.subarray(1)));
}
