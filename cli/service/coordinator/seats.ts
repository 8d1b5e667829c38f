import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { json } from '../../../functions/api/response.ts';
import { api } from '../../../functions/coordinator/api.ts';
import { FIRST_CALL, refusalOfVersion } from '../../../functions/coordinator/versions.ts';
import { wakeUpsOf } from '../../../functions/server/topics.ts';
import { seatOf } from '../../../shared/pool/seats.ts';
import { MOST_WRITE_BYTES } from '../../../shared/protocol/door.ts';
import { PROTOCOL_HEADER } from '../../../shared/protocol/version.ts';
import type { Keyring } from '../../parties/keys.ts';
import { HOLD_MS, type WakeUps, type Welcome } from '../calls.ts';
import { forward } from '../operator-api.ts';
import type { State } from '../state.ts';

/** The parties' side of the coordinator: who is there, and what each may call. */
export class Seats {
  ending: Pick<WakeUps, 'isOver' | 'failure'> = {};
  /** The parties that have started, or come back, since this was last cleared. */
  readonly returned = new Set<string>();
  private readonly greeted = new Set<string>();
  private readonly heardMs = new Map<string, number>();

  constructor(
    readonly parties: readonly string[],
    private readonly pool: Omit<Welcome, 'party'>,
    private readonly state: State,
  ) {}

  /** The parties whose next call for wake-ups is overdue by so long. */
  awayFor(ms: number): string[] {
    return this.parties.filter(
      (party) => performance.now() - (this.heardMs.get(party) ?? -Infinity) > ms + 1.5 * HOLD_MS,
    );
  }

  /** The key is checked before anything else is read, and holds a party to its own paths, as IAM does on AWS. */
  app(keys: Keyring) {
    const app = new Hono<{ Bindings: HttpBindings; Variables: { party: string } }>();
    app.use(async (context, next) => {
      const party = this.parties[keys.callerOf(context.env.incoming)];
      if (party === undefined)
        return json(401, { reason: 'key', message: "this is no party's key" }, { 'WWW-Authenticate': 'Bearer' });
      const { path } = context.req;
      if (path === '/hello')
        return json(409, { reason: 'hourly', message: 'this pool plans hour by hour; join it with --state DIR' });
      const call = path === '/seat' ? FIRST_CALL : path;
      const refusal = await refusalOfVersion(call, seatOf(party), context.req.header(PROTOCOL_HEADER) ?? '');
      if (refusal) return json(refusal.status, { reason: 'version', message: refusal.message });
      context.set('party', party);
      return next();
    });
    app.get('/seat', ({ var: { party } }) => {
      this.greeted.add(party);
      return json(200, { ...this.pool, party } satisfies Welcome);
    });
    app.get('/wake-ups', async ({ var: { party } }) => {
      if (this.greeted.delete(party) || this.awayFor(0).includes(party)) this.returned.add(party);
      this.heardMs.set(party, performance.now());
      const messages = await wakeUpsOf(party, this.ending.isOver || this.ending.failure ? HOLD_MS / 20 : HOLD_MS);
      return json(200, { poolId: this.pool.poolId, messages, ...this.ending } satisfies WakeUps);
    });
    app.post('/receipt', ({ var: { party } }) => {
      if (!this.ending.isOver) return json(503, { message: 'the study is not over yet' });
      this.state.note({ receipts: [...new Set([...this.state.facts.receipts, party])] });
      return json(200, {});
    });
    app.all('*', ({ req, env, var: { party } }) =>
      req.path.startsWith(`/parties/${seatOf(party)}/`)
        ? forward(api, req.raw, env, 1.5 * MOST_WRITE_BYTES)
        : json(403, { message: "a party may call only its own seat's routes" }),
    );
    return app;
  }
}
