/** A party's line to a coordinator on a server, which keeps the board itself. */
import { LRUCache } from 'lru-cache';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { exchangeBody, replyIn } from '../../shared/pool/exchange.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import { NO_SESSION } from '../../shared/protocol/calls.ts';
import { outgoing, type Writes } from '../../shared/protocol/door.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { Mirror } from '../../shared/protocol/mirror.ts';
import type { Message, Store } from '../../shared/protocol/ports.ts';
import { PROTOCOL_HEADER } from '../../shared/protocol/version.ts';
import { UnreachableError } from '../catalog/errors.ts';
import type { Call, Reply } from '../work.ts';
import { asParty, host } from './host.ts';
import { clock, ports } from './ports.ts';

const EXCHANGE_MS = 60_000;

/** A smaller difference between the clocks may be only the time that an answer took. */
const CLOCK_SLACK_MS = 1000;

/** Of the attempt under way, and of the last few, whose plans may still be taken up. */
const mirrors = new LRUCache<string, Mirror>({ max: 3 });

/** That of the attempt which the solver serves. */
let served: Mirror | undefined;

export const send = (call: Call): Promise<Reply> => asParty().send(call);

function mirrorOf(runId: string): Mirror {
  const mirror: Mirror =
    mirrors.get(runId) ??
    new Mirror(runId, ports.store, async (batch) => {
      if (!(await exchange(mirror, outgoing(batch)).catch(() => false))) forget(mirror);
    });
  mirrors.set(runId, mirror);
  return mirror;
}

/** It holds a publication that may not have arrived. The monitor sends the message again, and a new mirror shows what did. */
function forget(mirror: Mirror): void {
  if (mirrors.get(mirror.runId) === mirror) mirrors.delete(mirror.runId);
  if (served !== mirror) return;
  served = undefined;
  asParty().solver.release();
}

/** Brings the mirror up to date. False if the attempt is over for this party, as after the coordinator's restart. */
async function exchange(mirror: Mirror, writes?: Writes): Promise<boolean> {
  const { runId, known } = mirror;
  const { method, path } = SEAT_ROUTES.exchange;
  const request = { session: NO_SESSION, count: 0, cursor: 0, runId, known, ...(writes && { writes }) };
  const call = writes ? 'write' : 'poll';
  const { status, text } = await send({
    method,
    path: path.replace('{party}', seatOf(host().names[0])),
    headers: { [PROTOCOL_HEADER]: String(PROTOCOL_VERSION) },
    body: JSON.stringify(exchangeBody(call, request, asParty().onSend)),
    signal: AbortSignal.timeout(EXCHANGE_MS),
  });
  if (status === 409 || status === 404) return false;
  if (status !== 200) throw new UnreachableError(`the coordinator cannot be reached (${status || text})`, false);
  const { clockMs, changes } = replyIn(call, JSON.parse(text));
  if (Math.abs(clockMs - Date.now() - clock.offsetMs) > CLOCK_SLACK_MS) clock.offsetMs = clockMs - Date.now();
  mirror.apply(changes);
  return true;
}

const board: Store = {
  async get(keys) {
    if (keys.every(({ shelf }) => shelf === 'private')) return ports.store.get(keys);
    const mirror = mirrorOf(keys[0].runId);
    await exchange(mirror);
    return mirror.get(keys);
  },
  put: (key, version, value) =>
    key.shelf === 'private'
      ? ports.store.put(key, version, value)
      : exchange(mirrorOf(key.runId), outgoing({ writes: [{ key, version, value }] })),
};

export const boardAt = async (): Promise<Store> => board;

export async function iterateOn(_: Store, message: Message): Promise<void> {
  const { solver } = asParty();
  const mirror = mirrorOf(message.runId);
  if (!(await exchange(mirror))) return;
  if (served !== mirror) {
    served = mirror;
    solver.release();
    solver.serve({
      runId: mirror.runId,
      store: mirror,
      clockOffsetMs: ports.now() - (performance.timeOrigin + performance.now()),
      write: (batch) => mirror.write(batch),
      onError: (error) => host().onFault('an iteration failed', error),
    });
  }
  await solver.send([message]);
}
