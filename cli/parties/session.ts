import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HEARTBEAT_MS, type Known, type News, type ReplyOf, type RequestOf } from '../../shared/protocol/calls.ts';
import type { Writes } from '../../shared/protocol/door.ts';
import type { Award, Claim } from '../../shared/protocol/settlement.ts';
import { Interruption, type Line } from './connection.ts';

/** Until the coordinator has stated its own patience. It covers one that is just being started. */
const FIRST_PATIENCE_MS = 10_000;
/** A message may be damaged on its way, but one that is refused this often in a row is wrong. */
const MOST_REFUSALS = 5;
const LONGEST_PAUSE_MS = 500;

export class OutOfReach extends Error {
  constructor(readonly finding: string) {
    super(`${finding} No result was written.`);
  }
}

/** A party's calls, each tried again for as long as the coordinator would wait for it. */
export class Session {
  private patienceMs = FIRST_PATIENCE_MS;
  private ticket?: string;
  private id = '';
  private count = 0;
  private cursor = 0;
  private wakeCursor = 0;

  constructor(
    private readonly connection: Line,
    private readonly signal: AbortSignal,
    private waitsForEver = false,
  ) {}

  hello(): Promise<ReplyOf<'hello'>> {
    return this.persist((stallMs) => this.greet(stallMs));
  }

  /** `seams` are those that the party's file was checked against. */
  async join(seams: string, request: Omit<RequestOf<'join'>, 'ticket'>): Promise<void> {
    const { session } = await this.persist(async (stallMs) => {
      // A ticket is spent even if the answer is lost.
      if (this.ticket === undefined && (await this.greet(stallMs)).seams !== seams) {
        throw new Error(`The coordinator at ${this.connection.url.origin} has changed its seams. Join again.`);
      }
      const ticket = this.ticket ?? '';
      this.ticket = undefined;
      return this.connection.call('join', { ticket, ...request }, stallMs);
    });
    this.id = session;
  }

  poll(runId?: string, known?: Known): Promise<News | undefined> {
    return this.news((stallMs) =>
      this.connection.call('poll', { ...this.next(), cursor: this.cursor, runId, known }, stallMs),
    );
  }

  write(runId: string, known: Known | undefined, writes: Writes): Promise<News | undefined> {
    return this.news((stallMs) =>
      this.connection.call('write', { ...this.next(), cursor: this.cursor, runId, known, writes }, stallMs),
    );
  }

  /** Undefined while the coordinator still waits for a claim. */
  async settle(runId: string, claim?: Claim): Promise<Award | undefined> {
    return (await this.persist((stallMs) => this.connection.call('settle', { ...this.next(), runId, claim }, stallMs)))
      .award;
  }

  /** The coordinator leaves with the last receipt, so a failure here is tried again only briefly, and is no fault. */
  async receipt(): Promise<void> {
    [this.patienceMs, this.waitsForEver] = [Math.min(this.patienceMs, HEARTBEAT_MS), false];
    await this.persist((stallMs) => this.connection.call('receipt', this.next(), stallMs)).catch(() => {});
  }

  /** The first try leaves room for more before the coordinator gives the party up. Later ones allow for a slow line. */
  private stallMs(tries: number): number {
    return Math.max(2 * HEARTBEAT_MS, (this.patienceMs * Math.min(1 + tries, 4)) / 4);
  }

  private next() {
    return { session: this.id, count: ++this.count };
  }

  private async greet(stallMs: number): Promise<ReplyOf<'hello'>> {
    const welcome = await this.connection.call('hello', { nonce: randomUUID() }, stallMs);
    this.patienceMs = welcome.patienceMs;
    this.ticket = welcome.ticket;
    return welcome;
  }

  /** A poll and a write may overtake each other. This drops what the other has already brought. */
  private async news(attempt: (stallMs: number) => Promise<News>): Promise<News | undefined> {
    const news = await this.persist(attempt);
    if (news.cursor < this.cursor) return undefined;
    const wake = news.wake && news.wake.cursor > this.wakeCursor ? news.wake : undefined;
    this.wakeCursor = wake?.cursor ?? this.wakeCursor;
    this.cursor = news.cursor;
    return { ...news, wake };
  }

  private async persist<T>(attempt: (stallMs: number) => Promise<T>): Promise<T> {
    const sinceMs = performance.now();
    const { origin } = this.connection.url;
    for (let tries = 0, refusals = 0; ; tries++) {
      this.signal.throwIfAborted();
      try {
        return await attempt(this.stallMs(tries));
      } catch (error) {
        this.signal.throwIfAborted();
        if (!(error instanceof Interruption)) throw error;
        if (error.wasRefused && ++refusals >= MOST_REFUSALS)
          throw new Error(`${origin} refuses the call: ${error.message}`);
        if (!this.waitsForEver && performance.now() - sinceMs > this.patienceMs) {
          const seconds = Math.round(this.patienceMs / 1000);
          throw new OutOfReach(
            `The coordinator at ${origin} has been out of reach for ${seconds} s: ${error.message}.`,
          );
        }
      }
      await sleep(Math.min(LONGEST_PAUSE_MS, 5 * 2 ** tries));
    }
  }
}
