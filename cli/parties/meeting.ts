import { randomUUID } from 'node:crypto';
import type { Write } from '../../shared/protocol/batch.ts';
import { Bell } from '../../shared/protocol/bell.ts';
import {
  HEARTBEAT_MS,
  type Known,
  type News,
  type ReplyOf,
  type RequestOf,
  type Stage,
} from '../../shared/protocol/calls.ts';
import { changesFor } from '../../shared/protocol/changes.ts';
import { admit } from '../../shared/protocol/door.ts';
import { RunStore } from '../../shared/protocol/run-store.ts';
import type { Award } from '../../shared/protocol/settlement.ts';
import { Relay } from './relay.ts';
import { Seat } from './seat.ts';
import type { Answers } from './server.ts';

/** How a party came: for the first time, back with its private state, or back without it. */
export type Arrival = 'joined' | 'rejoined' | 'rejoined afresh';

/** All that a coordinator which is started again needs to bring a decided run to its end. */
export interface Minutes {
  runId: string;
  items: Write[];
  seats: Pick<Seat, 'digest' | 'claim' | 'hasReceipt'>[];
  awards?: Award[];
}

/** The coordinator's side of the calls: who is there, what stage the run is at, and what each party has yet to hear. */
export class Meeting implements Answers {
  readonly seats: Seat[];
  /** Rings whenever a party is heard or has something to hear. */
  readonly bell = new Bell();
  /** Counts the writes, so that the monitor can wait for the next. */
  writeCount = 0;
  /** A party came back without the state that the run needs of it. */
  mustRestart = false;
  /** Told of each claim, award and receipt, before any party is. */
  onMinutes = () => {};
  private relay?: Relay;
  private awards?: Award[];
  private stage?: Exclude<Stage, { kind: 'gathering' }>;
  private cursor = 0;
  /** The cursor at which the stage last changed. */
  private stageCursor = 0;

  constructor(
    partyCount: number,
    private readonly terms: Omit<ReplyOf<'hello'>, 'party' | 'ticket'>,
    private readonly onArrival: (party: number, arrival: Arrival) => void,
    private readonly onRefusal: (party: number) => void,
  ) {
    this.seats = Array.from({ length: partyCount }, () => new Seat());
  }

  /** The parties that have never been heard, or not for this long. */
  awayFor(ms: number): number[] {
    return this.seats.flatMap((seat, party) => (seat.awayMs > ms ? [party] : []));
  }

  get isDecided(): boolean {
    return this.stage?.kind === 'decided';
  }

  /** Ends the polls that are held. */
  close(): void {
    this.stageCursor = Infinity;
    this.bell.ring();
  }

  /** The store of a new run, which the parties hear of when it is announced. */
  newRelay(): Relay {
    this.mustRestart = false;
    this.relay = new Relay(randomUUID(), () => ++this.cursor);
    return this.relay;
  }

  get minutes(): Minutes {
    const { runId = '', all: items = [] } = this.relay ?? {};
    const seats = this.seats.map(({ digest, claim, hasReceipt }) => ({ digest, claim, hasReceipt }));
    return { runId, items, seats, awards: this.awards };
  }

  resume({ runId, items, seats, awards }: Minutes): Relay {
    this.relay = new Relay(runId, () => ++this.cursor, items);
    this.awards = awards;
    for (const [party, seat] of this.seats.entries()) Object.assign(seat, seats[party]).hear();
    this.announce({ kind: 'decided', runId });
    return this.relay;
  }

  announce(stage: NonNullable<typeof this.stage>): void {
    this.stageCursor = ++this.cursor;
    this.stage = stage;
    this.bell.ring();
  }

  speaksOther(party: number, version: number): void {
    if (this.seats[party].otherVersion === version) return;
    this.seats[party].otherVersion = version;
    this.onRefusal(party);
  }

  hello(party: number, { nonce }: RequestOf<'hello'>): ReplyOf<'hello'> {
    this.seats[party].greet(nonce);
    return { ...this.terms, party, ticket: this.seats[party].ticket };
  }

  join(party: number, { ticket, kept, digest }: RequestOf<'join'>): ReplyOf<'join'> {
    const wasHere = this.seats[party].isTaken;
    const session = this.seats[party].take(ticket);
    const written = this.relay?.versionOf(party);
    const hasState = written === undefined || (kept?.runId === this.relay?.runId && (kept?.version ?? -1) >= written);
    const restarts = !hasState && this.stage?.kind === 'running';
    this.mustRestart ||= restarts;
    // Once a party has taken part, it has seen prices.
    if (!this.isDecided && (written === undefined || restarts)) this.seats[party].digest = digest;
    if (!this.stage) this.stageCursor = ++this.cursor;
    this.onArrival(party, restarts ? 'rejoined afresh' : wasHere ? 'rejoined' : 'joined');
    this.bell.ring();
    return { session };
  }

  async poll(party: number, request: RequestOf<'poll'>): Promise<News> {
    const { cursor } = request;
    this.seats[party].accept('poll', request);
    const isUrgent = () => this.stageCursor > cursor || (this.relay?.wakes[party]?.cursor ?? 0) > cursor;
    await this.bell.until(() => !this.mustRestart && isUrgent(), HEARTBEAT_MS);
    // The time that the coordinator itself was busy is not the party's silence.
    this.seats[party].hear();
    return this.news(party, request.known);
  }

  /** Writes for a run that is over are dropped: the news tells the party so. */
  async write(party: number, request: RequestOf<'write'>): Promise<News> {
    const { relay } = this;
    const isOpen = relay?.runId === request.runId && this.stage?.kind === 'running' && !this.mustRestart;
    const terms = isOpen ? await new RunStore(relay.runId, { store: relay }, 'monitor').terms() : undefined;
    const puts = this.seats[party].accept(
      'write',
      request,
      () => terms && admit(request.writes, request.runId, party, terms),
    );
    await Promise.all((puts ?? []).map(({ key, version, value }) => relay?.put(key, version, value)));
    this.writeCount++;
    this.bell.ring();
    return this.news(party, request.known);
  }

  /** A party's first claim stands. */
  async settle(party: number, request: RequestOf<'settle'>): Promise<ReplyOf<'settle'>> {
    const seat = this.seats[party];
    seat.accept('settle', request);
    if (this.isDecided && !this.awards && !seat.claim && request.claim) {
      seat.claim = request.claim;
      this.onMinutes();
    }
    this.bell.ring();
    // A party that is still solving must be free to send its claim soon.
    const waitMs = seat.claim ? HEARTBEAT_MS : HEARTBEAT_MS / 10;
    await this.bell.until(() => this.awards !== undefined || this.stageCursor === Infinity, waitMs);
    seat.hear();
    return { award: this.awards?.[party] };
  }

  award(awards: Award[]): void {
    this.awards = awards;
    this.onMinutes();
    this.bell.ring();
  }

  receipt(party: number, request: RequestOf<'receipt'>): ReplyOf<'receipt'> {
    this.seats[party].accept('receipt', request);
    this.seats[party].hasReceipt = this.stage !== undefined && this.stage.kind !== 'running';
    this.onMinutes();
    this.bell.ring();
    return {};
  }

  private async news(party: number, known?: Known): Promise<News> {
    const stage = this.stage ?? { kind: 'gathering', missing: this.awayFor(this.terms.patienceMs) };
    const relay = 'runId' in stage && stage.runId === this.relay?.runId ? this.relay : undefined;
    return {
      cursor: this.cursor,
      clockMs: performance.now(),
      stage,
      wake: relay?.wakes[party],
      changes: relay ? await changesFor(party, relay.runId, known, { store: relay }) : [],
    };
  }
}
