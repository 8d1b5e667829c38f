/** How the protocol's calls travel in JSON, on the route `exchange` of an hourly pool's coordinator. */
import type * as z from 'zod';
import { CALLS, type CallName, type ReplyOf, type RequestOf } from '../protocol/calls.ts';
import { fromWire, toWire } from '../protocol/wire.ts';

export function exchangeBody<Name extends CallName>(
  call: Name,
  request: RequestOf<Name>,
  onSend?: (call: CallName, bytes: Uint8Array) => void,
) {
  const bytes = toWire(request);
  onSend?.(call, bytes);
  return { call, wire: Buffer.from(bytes).toString('base64') };
}

export const replyIn = <Name extends CallName>(call: Name, { wire = '' }: { wire?: string }): ReplyOf<Name> =>
  fromWire(Buffer.from(wire, 'base64'), CALLS[call].reply as z.ZodType) as ReplyOf<Name>;
