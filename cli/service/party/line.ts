import { setTimeout as sleep } from 'node:timers/promises';
import type * as z from 'zod';
import type { Call, Reply } from '../../../functions/work.ts';
import { InputError } from '../../../shared/errors.ts';
import { PROTOCOL_VERSION } from '../../../shared/protocol/items.ts';
import { PROTOCOL_HEADER } from '../../../shared/protocol/version.ts';
import { type Connection, Interruption } from '../../parties/connection.ts';
import { note, warningLine } from '../../terminal/print.ts';
import { HOLD_MS } from '../calls.ts';

const STALL_MS = 5 * HOLD_MS;
const PAUSE_MS = 250;

export class NotHourly extends InputError {}

/** A party's calls to a coordinator on a server, which may be away for any time. */
export class Line {
  private isLost = false;

  constructor(
    private readonly connection: Connection,
    private readonly onBody?: (path: string, json: object) => void,
  ) {}

  get origin(): string {
    return this.connection.url.origin;
  }

  /** For the functions, which have their own ways with a call that fails. */
  async send({ method, path, headers, body, signal }: Call): Promise<Reply> {
    if (body !== undefined && !path.endsWith('/exchange')) this.onBody?.(path, JSON.parse(body));
    try {
      const answer = await this.connection.send(`.${path}`, { method, headers, signal }, body);
      return { status: answer.status, text: answer.body.toString() };
    } catch (error) {
      return { status: 0, text: (error as Error).message };
    }
  }

  /** Undefined, after a pause, if it may succeed later. A key or a release that is refused is an error. */
  async attempt<Answer>(method: string, path: string, schema: z.ZodType<Answer>): Promise<Answer | undefined> {
    try {
      const headers = { [PROTOCOL_HEADER]: String(PROTOCOL_VERSION) };
      const { status, body } = await this.connection.send(path, { method, headers, timeout: STALL_MS });
      if (status === 404) throw new NotHourly(`${this.origin} serves no pool that plans hour by hour`);
      if (status !== 200) throw this.connection.refusal(status, body);
      const answer = answerIn(body, schema);
      if (this.isLost) note('The coordinator answers again.');
      this.isLost = false;
      return answer;
    } catch (error) {
      if (!(error instanceof Interruption)) throw error;
      if (!this.isLost)
        note(warningLine(`The coordinator at ${this.origin} is out of reach: ${error.message}. Waiting for it.`));
      this.isLost = true;
      await sleep(PAUSE_MS);
      return undefined;
    }
  }
}

function answerIn<Answer>(body: Buffer, schema: z.ZodType<Answer>): Answer {
  try {
    return schema.parse(JSON.parse(body.toString()));
  } catch {
    throw new Interruption('its answer cannot be read', true);
  }
}
