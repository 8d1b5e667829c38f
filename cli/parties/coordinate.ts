import { setImmediate as nextTurn } from 'node:timers/promises';
import { monitor } from '../../shared/coordinator/monitor.ts';
import { openRun } from '../../shared/coordinator/open.ts';
import { readOutcome } from '../../shared/coordinator/outcome.ts';
import { NoScheduleError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { listNames } from '../../shared/formats/messages.ts';
import { seamsOf } from '../../shared/grid/public-grid.ts';
import type { Progress, Settings } from '../../shared/grid/solution.ts';
import { outcomeOf } from '../../shared/parties/outcome.ts';
import type { Outcome } from '../../shared/parties/outcome-file.ts';
import { amendSeams, parseSeams, type SeamsFile, seamsDocument } from '../../shared/parties/seams-file.ts';
import { HEARTBEAT_MS } from '../../shared/protocol/calls.ts';
import type { Limits, Ports, Store } from '../../shared/protocol/ports.ts';
import { refusalSentence } from '../../shared/protocol/version.ts';
import { booksOf } from '../../shared/settlement/books.ts';
import { settle } from '../../shared/settlement/settle.ts';
import { DecidedRun } from './decided-run.ts';
import type { Keyring } from './keys.ts';
import { type Arrival, Meeting } from './meeting.ts';
import { DEFAULT_PATIENCE_SECONDS } from './patience.ts';
import { type Address, listen, meetingApp } from './server.ts';

/** The meeting tells who is gone, so a long solve is no silence. An invocation is sent again for a party that restarted. */
const LIMITS: Limits = { reviveAfterMs: 2000, silentAfterMs: Infinity, solveMs: Infinity };

/** The monitor looks after every write, and at least this often. */
const TICK_MS = 50;

/** A party that has missed two heartbeats is not there just now. */
const PRESENT_MS = 3 * HEARTBEAT_MS;

export type MeetingEvent =
  | { kind: 'listening'; url: string }
  | { kind: Arrival; party: string; missing: string[] }
  | { kind: 'refused'; reason: string }
  /** The decision is made, and these have yet to fetch it. */
  | { kind: 'awaiting'; missing: string[] }
  | { kind: 'unfetched'; missing: string[] };

export interface Coordination {
  seams: SeamsFile;
  settings: Settings;
  keys: Keyring;
  address: Address;
  /** How long a party may be away, and how long the decision waits to be fetched. */
  patienceSeconds?: number;
  /** Where a decided run is kept until it ends, so that it outlasts a restart. */
  stateFolder?: string;
  onEvent?(event: MeetingEvent): void;
  onProgress?(progress: Progress): void;
  /** Called as soon as the run is decided, and again once it is settled. */
  onOutcome?(outcome: Outcome): void;
  /** Aborting settles on the best schedule so far. */
  signal?: AbortSignal;
}

/** Serves one run: waits for every party, monitors the run, decides, settles, and waits for each to fetch the decision. */
export function coordinateRun(coordination: Coordination): Promise<Outcome> {
  return new Coordinator(coordination).serve();
}

interface Run {
  runId: string;
  ports: Ports;
}

class Coordinator {
  private readonly seams: SeamsFile;
  private readonly meeting: Meeting;
  private readonly patienceMs: number;
  private readonly kept?: DecidedRun;

  constructor(private readonly given: Coordination) {
    const document = seamsDocument(given.seams);
    // Read back, so that it numbers the boundary just as the parties will.
    this.seams = parseSeams(document);
    this.patienceMs = 1000 * (given.patienceSeconds ?? DEFAULT_PATIENCE_SECONDS);
    const terms = {
      seams: formatJson(document),
      run: { settings: JSON.stringify(given.settings) },
      patienceMs: this.patienceMs,
    };
    if (given.stateFolder !== undefined) this.kept = new DecidedRun(given.stateFolder, [terms.seams, terms.run]);
    this.meeting = new Meeting(
      this.seams.partition.length,
      terms,
      (party, kind) =>
        given.onEvent?.({
          kind,
          party: this.names([party])[0],
          missing: this.names(this.meeting.awayFor(this.patienceMs)),
        }),
      (party) => given.onEvent?.({ kind: 'refused', reason: this.refusalsOf([party]) }),
    );
  }

  async serve(): Promise<Outcome> {
    const { address, keys, onEvent } = this.given;
    const decided = this.kept?.load();
    const store = decided && this.meeting.resume(decided.minutes);
    const listener = await listen(address, meetingApp(keys, this.meeting));
    try {
      onEvent?.({ kind: 'listening', url: listener.url });
      if (decided && store) return await this.conclude(store.runId, store, decided.progress);
      await this.gather();
      return await this.run();
    } catch (error) {
      if (!this.meeting.isDecided) {
        const reason = error instanceof NoScheduleError ? error.message : 'It met a fault of its own.';
        this.meeting.announce({ kind: 'abandoned', reason });
        await this.meeting.bell.until(() => this.unfetched().every((party) => this.isAway(party)), PRESENT_MS);
      }
      throw error;
    } finally {
      this.meeting.close();
      await listener.close();
    }
  }

  /** There is no hurry until the first party has joined, but that one must not be kept waiting for ever. */
  private async gather(): Promise<void> {
    const { settings, signal } = this.given;
    const limitMs = 1000 * settings.timeLimitSeconds + this.patienceMs;
    const missing = () => this.meeting.awayFor(this.patienceMs);
    let sinceMs = performance.now();
    while (missing().length > 0) {
      const names = listNames(this.names(missing()));
      const failure = (what: string) => new NoScheduleError(`${what} ${this.refusalsOf(missing())}`.trim(), 'failed');
      if (signal?.aborted) throw failure(`The run was called off before ${names} joined.`);
      if (missing().length === this.meeting.seats.length) sinceMs = performance.now();
      if (performance.now() - sinceMs > limitMs) {
        throw failure(`${names} did not join within ${limitMs / 1000} s of the first party.`);
      }
      await this.meeting.bell.until(() => missing().length === 0, TICK_MS);
    }
  }

  /** The time limit counts from here, through any restart. */
  private async run(): Promise<Outcome> {
    const { settings } = this.given;
    const startedMs = performance.now();
    const deadlineMs = startedMs + 1000 * settings.timeLimitSeconds;
    for (;;) {
      const run = await this.open(deadlineMs);
      const progress = await this.monitor(run, startedMs);
      if (progress) return this.conclude(run.runId, run.ports.store, progress);
    }
  }

  private async conclude(runId: string, store: Store, progress: Progress): Promise<Outcome> {
    const { settings, onOutcome } = this.given;
    this.meeting.onMinutes = () => this.kept?.save({ minutes: this.meeting.minutes, progress });
    this.meeting.onMinutes();
    this.meeting.announce({ kind: 'decided', runId });
    let hasSchedule = false;
    try {
      const found = await readOutcome(runId, { store });
      const { Summary, ...tables } = outcomeOf(this.seams, { runId, settings, progress }, found);
      hasSchedule = true;
      onOutcome?.({ Summary, ...tables });
      if (!this.meeting.minutes.awards) await this.awaitClaims();
      const { awards, statement } = settle(booksOf(amendSeams(this.seams, settings), found), this.meeting.seats);
      const outcome = { Summary, Settlement: statement, ...tables };
      // First, since the parties leave once they have these.
      onOutcome?.(outcome);
      this.meeting.award(awards);
      return outcome;
    } finally {
      await this.awaitReceipts(hasSchedule);
      this.meeting.onMinutes = () => {};
      this.kept?.remove();
    }
  }

  private async open(deadlineMs: number): Promise<Run> {
    const { settings, signal } = this.given;
    const relay = this.meeting.newRelay();
    const isEnding = () => signal?.aborted || deadlineMs - performance.now() < HEARTBEAT_MS;
    const ports: Ports = {
      store: relay,
      queue: relay,
      cache: new Map(),
      now: () => performance.now(),
      highs: () => Promise.reject(new Error('The coordinator solves nothing.')),
      interrupted: () => signal?.aborted ?? false,
      // At the end there is no more waiting, and the outcome must still name who was not there.
      absent: () => this.meeting.awayFor(isEnding() ? Math.min(PRESENT_MS, this.patienceMs) : this.patienceMs),
    };
    const timeLimitSeconds = Math.max(deadlineMs - performance.now(), 1) / 1000;
    const seams = seamsOf(amendSeams(this.seams, settings));
    await openRun(relay.runId, { seams, settings: { ...settings, timeLimitSeconds } }, ports, LIMITS);
    this.meeting.announce({ kind: 'running', runId: relay.runId });
    return { runId: relay.runId, ports };
  }

  /** Gives the run's last progress, or undefined if it must start again. */
  private async monitor({ runId, ports }: Run, startedMs: number): Promise<Progress | undefined> {
    const { meeting } = this;
    while (!meeting.mustRestart) {
      const { writeCount } = meeting;
      const tick = await monitor(runId, ports);
      const progress = { ...tick.progress, seconds: (performance.now() - startedMs) / 1000 };
      this.given.onProgress?.(progress);
      if (tick.done) return progress;
      meeting.bell.ring();
      await meeting.bell.until(() => meeting.writeCount > writeCount || meeting.mustRestart, TICK_MS);
      // Lets the answers leave first, and takes in the writes that came meanwhile.
      await nextTurn();
    }
    return undefined;
  }

  /** A party's run alone has the time limit again. One that is away, or has left, is not waited for. */
  private async awaitClaims(): Promise<void> {
    const untilMs = performance.now() + 1000 * this.given.settings.timeLimitSeconds + this.patienceMs;
    const areIn = () =>
      this.meeting.seats.every(({ claim, hasReceipt, awayMs }) => claim || hasReceipt || awayMs > this.patienceMs);
    while (!areIn() && performance.now() < untilMs) await this.meeting.bell.until(areIn, TICK_MS);
  }

  /** With no schedule to fetch, a party that is away is not waited for. */
  private async awaitReceipts(hasSchedule: boolean): Promise<void> {
    const awaited = () => this.unfetched().filter((party) => hasSchedule || !this.isAway(party));
    const tell = (kind: 'awaiting' | 'unfetched') => {
      if (awaited().length > 0) this.given.onEvent?.({ kind, missing: this.names(awaited()) });
    };
    const untilMs = performance.now() + this.patienceMs;
    await this.meeting.bell.until(() => awaited().length === 0, Math.min(PRESENT_MS, this.patienceMs));
    if (performance.now() < untilMs) tell('awaiting');
    await this.meeting.bell.until(() => awaited().length === 0, Math.max(0, untilMs - performance.now()));
    tell('unfetched');
  }

  private unfetched(): number[] {
    return this.meeting.seats.flatMap((seat, party) => (seat.hasReceipt ? [] : [party]));
  }

  private isAway(party: number): boolean {
    return this.meeting.seats[party].awayMs > Math.min(PRESENT_MS, this.patienceMs);
  }

  /** A sentence for each of these parties that speaks another version of the protocol. */
  private refusalsOf(parties: readonly number[]): string {
    return parties
      .flatMap((party) => {
        const version = this.meeting.seats[party].otherVersion;
        return version === undefined ? [] : [refusalSentence(this.names([party])[0], version)];
      })
      .join(' ');
  }

  private names(parties: readonly number[]): string[] {
    return parties.map((party) => this.seams.partition[party].name);
  }
}
