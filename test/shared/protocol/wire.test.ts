import { createHash } from 'node:crypto';
import { encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { PROTOCOL_VERSION } from '../../../shared/protocol/items.ts';
import { fromWire, toWire, WireError } from '../../../shared/protocol/wire.ts';
import { seededRandom } from '../../../shared/random.ts';

const anything = z.unknown();

/** A body under a sound header. */
const framed = (body, version = PROTOCOL_VERSION) =>
  Buffer.concat([
    Buffer.from('tieline'),
    Buffer.of(version),
    createHash('sha256').update(body).digest().subarray(0, 8),
    body,
  ]);

const sample = () => ({
  numbers: [0, -1, 200, -200, 70_000, -70_000, 2 ** 40, -(2 ** 40), 0.1, Infinity, -Infinity],
  texts: ['', 'é', 'x'.repeat(40), 'x'.repeat(300), 'x'.repeat(70_000)],
  vectors: [0, 1, 2, 3, 40, 9000].map((length) => Float64Array.from({ length: length + 1 }, Math.random).subarray(1)),
  long: new Array(70_000).fill(true),
  wide: Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`k${at}`, [null, false, {}, []]])),
});

test('every kind and size of value crosses unchanged, and an undefined key is left out', () => {
  const value = sample();
  expect(fromWire(toWire({ ...value, absent: undefined }), anything)).toStrictEqual(value);
});

test('another version of the protocol is told with both numbers', () => {
  const read = () => fromWire(framed(encode({}), 9), anything);
  expect(read).toThrow(`the sender speaks version 9 of the protocol, and the receiver version ${PROTOCOL_VERSION}`);
});

test('a change of any one byte, and any cut, is refused', () => {
  const bytes = toWire({ mw: Float64Array.of(1, 2), count: 3 });
  for (let at = 0; at < bytes.length; at++) {
    expect(() => fromWire(bytes.with(at, bytes[at] ^ 1), anything)).toThrow(WireError);
    expect(() => fromWire(bytes.subarray(0, at), anything)).toThrow(WireError);
  }
});

test.each([
  ['a list that claims four billion entries', Buffer.from('ddffffffff', 'hex'), /too long/],
  ['long lists within each other', Buffer.from('dcffff'.repeat(100_000), 'hex'), /too deep/],
  ['a list that claims more than follows', Buffer.from('dc010000', 'hex'), /ends before/],
  ['a vector of half a number', Buffer.from('d60100000000', 'hex'), /not well-formed/],
  ['a key that would set a prototype', encode(JSON.parse('{"__proto__": 1}')), /not well-formed/],
  ['bytes after the value', Buffer.of(1, 2), /not well-formed/],
])('%s is refused', (_, body, message) => {
  expect(() => fromWire(framed(body), anything)).toThrow(message);
});

test('a value that does not fit its schema is refused by its path', () => {
  const schema = z.strictObject({ rows: z.array(z.strictObject({ mw: z.number() })) });
  expect(() => fromWire(toWire({ rows: [{ mw: 1 }, { mw: Number.NaN }] }), schema)).toThrow(/^rows\.1\.mw: /);
});

test('random bodies under a sound header raise nothing but a refusal', () => {
  const random = seededRandom(1);
  for (let run = 0; run < 3000; run++) {
    const body = Buffer.from(Array.from({ length: 1 + Math.floor(random() * 24) }, () => 128 + random() * 96));
    expect(() => fromWire(framed(body), z.never())).toThrow(WireError);
  }
});
