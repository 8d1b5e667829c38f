/** A party's line to a coordinator on a server, which keeps the board itself. */
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { type ExchangeRequest, exchangeReply } from '../../shared/pool/exchange.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import { SCHEMAS } from '../../shared/protocol/check.ts';
import { outgoing } from '../../shared/protocol/door.ts';
import { type Items, PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import type { Store } from '../../shared/protocol/ports.ts';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { fromWire, toWire } from '../../shared/protocol/wire.ts';
import { UnreachableError } from '../catalog/errors.ts';
import type { Call, Reply } from '../work.ts';
import { asParty, host } from './host.ts';
import { clock, ports } from './ports.ts';

const EXCHANGE_MS = 60_000;

/** A smaller difference between the clocks may be only the time that an answer took. */
const CLOCK_SLACK_MS = 1000;

export const send = (call: Call): Promise<Reply> => asParty().send(call);

/** Undefined if the coordinator does not know the attempt, as after its restart. */
async function exchange(request: ExchangeRequest) {
  const bytes = toWire(request);
  asParty().onExchange?.(bytes);
  const { status, text } = await send({
    method: SEAT_ROUTES.exchange.method,
    path: SEAT_ROUTES.exchange.path.replace('{party}', seatOf(host().names[0])),
    headers: { [PROTOCOL_HEADER]: String(PROTOCOL_VERSION) },
    body: JSON.stringify({ wire: Buffer.from(bytes).toString('base64') }),
    signal: AbortSignal.timeout(EXCHANGE_MS),
  });
  if (status === 409) return undefined;
  if (status !== 200) throw new UnreachableError(`the coordinator cannot be reached (${status || text})`, false);
  const reply = fromWire(Buffer.from(JSON.parse(text).wire, 'base64'), exchangeReply);
  const offsetMs = reply.clockMs - Date.now();
  if (Math.abs(offsetMs - clock.offsetMs) > CLOCK_SLACK_MS) clock.offsetMs = offsetMs;
  return reply;
}

const board: Store = {
  async get(keys) {
    const shared = keys.filter(({ shelf }) => shelf !== 'private');
    const reads = shared.map(({ name, region }) => ({ name, region }));
    const reply = reads.length > 0 ? await exchange({ workId: keys[0].runId, reads, writes: [] }) : undefined;
    const own = await ports.store.get(keys);
    return keys.map((key, at) => {
      const value = reply?.values[shared.indexOf(key)];
      return value === undefined || value === null ? own[at] : SCHEMAS[key.name as keyof Items].parse(value);
    });
  },
  /** Only this process writes the party's items, so one that does not hold on the board is its own, repeated. */
  async put(key, version, value) {
    if (key.shelf === 'private') return ports.store.put(key, version, value);
    const writes = outgoing({ writes: [{ key, version, value }] });
    return (await exchange({ workId: key.runId, reads: [], writes })) !== undefined;
  },
};

export const boardAt = async (): Promise<Store> => board;
