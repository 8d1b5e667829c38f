import * as z from 'zod';
import { decode } from '../../functions/codec.ts';
import { fromWire } from '../../shared/protocol/wire.ts';
import type { StackEvents } from '../stack/events.ts';
import { subjectOf } from '../stack/faults.ts';
import type { Json } from '../stack/template.ts';

/** Whether a value holds one of the names, or one of the numbers: in a typed array or a text, even at single precision. */
function holds(value: unknown, wanted: (number | string)[]): boolean {
  if (typeof value === 'number')
    return wanted.some((one) => typeof one === 'number' && Math.abs(Math.abs(value) / one - 1) < 2e-7);
  if (typeof value === 'string') {
    return (
      wanted.some((one) => typeof one === 'string' && value.includes(one)) ||
      holds((value.match(/\d+\.\d+/g) ?? []).map(Number), wanted)
    );
  }
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.entries(value).some(([key, part]) => holds(key, wanted) || holds(part, wanted))
  );
}

function opened(bytes: Buffer) {
  if (bytes.subarray(0, 7).toString() === 'tieline') return fromWire(bytes, z.unknown());
  return bytes[0] === 1 ? decode(bytes) : bytes.toString();
}

/** Collects every place where the numbers or names turn up from now on, as `who: where`. */
export function leaksOf(events: StackEvents, wanted: (number | string)[]): Set<string> {
  const sightings = new Set<string>();
  const look = (place: string, value: unknown) => holds(value, wanted) && sightings.add(place);
  events.on('invocation', ({ handler, event, result }) => {
    if (handler !== 'api') return look(`${handler}: event`, [event, result]);
    const bodies = [event, result ?? {}].map(({ body = '', isBase64Encoded }) =>
      Buffer.from(body, isBase64Encoded ? 'base64' : 'utf8').toString(),
    );
    return look('api: request', [event.rawPath, ...bodies]);
  });
  events.on('log', ({ line }) => look('log', line));
  events.on('transition', ({ payload }) => look('state machine', payload));
  events.on('call', ({ service, invocation, input, keys, request, response }) => {
    const who = [invocation?.handler, invocation && subjectOf(invocation).region].join(' ').trim();
    const place = (key: string) => {
      const [first, , region] = key.replace(/^work\//, '').split('/');
      return `${who}: ${first === 'private' ? `private ${region}` : first}`;
    };
    if (service === 's3') {
      for (const { body } of [request, response]) look(place(keys[0]), opened(body));
    } else if (service === 'dynamodb' && response.status === 200) {
      const { Responses = {}, Item } = JSON.parse(response.body.toString());
      const items: Json[] = [input.Item, Item, ...Object.values(Responses).flat()].filter(Boolean);
      for (const item of items) look(place(item.id.S), item.bytes ? opened(Buffer.from(item.bytes.B, 'base64')) : item);
    } else {
      look(`${who}: ${service}`, input);
    }
  });
  return sightings;
}
