import { setTimeout as sleep } from 'node:timers/promises';
import { SEAT_ROUTES } from '../../shared/api/pool-routes.ts';
import { exchangeBody, replyIn } from '../../shared/pool/exchange.ts';
import { seatOf } from '../../shared/pool/seats.ts';
import type { CallName, ReplyOf, RequestOf } from '../../shared/protocol/calls.ts';
import { type ApiClient, Refusal } from '../remote/client.ts';
import { type Line, Restart } from './connection.ts';

/** A function on AWS answers at once, where a server would hold the call until it had news. */
const PAUSE_MS: Partial<Record<CallName, number>> = { poll: 150, settle: 500 };

/** A line to a coordinator on AWS, which knows the party by its signature. The API's client does the trying again. */
export class SignedLine implements Line {
  readonly url: URL;

  constructor(
    private readonly api: ApiClient,
    private readonly party: string,
    private readonly onSend?: (call: CallName, bytes: Uint8Array) => void,
  ) {
    this.url = api.endpoint;
  }

  async call<Name extends CallName>(name: Name, request: RequestOf<Name>): Promise<ReplyOf<Name>> {
    await sleep(PAUSE_MS[name] ?? 0);
    const { method, path } = SEAT_ROUTES.exchange;
    const json = exchangeBody(name, request, this.onSend);
    try {
      return replyIn(name, await this.api.json(method, path, { names: { party: seatOf(this.party) }, json }));
    } catch (error) {
      const isPassedOver = error instanceof Refusal && error.status === 409 && name !== 'hello';
      throw isPassedOver ? new Restart(error.message) : error;
    }
  }

  close(): void {}
}
