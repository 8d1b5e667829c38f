import { randomUUID } from 'node:crypto';
import { type CallName, Refusal } from '../../shared/protocol/calls.ts';
import type { Claim } from '../../shared/protocol/settlement.ts';

/** Each start of a party's process says hello once, or a few times on a bad link. */
const MOST_HELLOS = 10_000;

/** One party's place at the coordinator: which of its processes holds it, and when that was last heard. */
export class Seat {
  ticket: string = randomUUID();
  hasReceipt = false;
  /** What its party lodged before the run, and claims after it. */
  digest?: string;
  claim?: Claim;
  /** The version of the protocol for which its party was refused, until that party joins. */
  otherVersion?: number;
  private session?: string;
  private heardMs = -Infinity;
  private readonly nonces = new Set<string>();
  private readonly counts = new Map<CallName, number>();

  get isTaken(): boolean {
    return this.session !== undefined;
  }

  get awayMs(): number {
    return performance.now() - this.heardMs;
  }

  greet(nonce: string): void {
    if (this.nonces.has(nonce) || this.nonces.size >= MOST_HELLOS) throw replayed();
    this.nonces.add(nonce);
  }

  /** Opens a new session, which ends the last. */
  take(ticket: string): string {
    if (ticket !== this.ticket) throw replayed();
    this.ticket = randomUUID();
    this.session = randomUUID();
    this.counts.clear();
    this.otherVersion = undefined;
    this.hear();
    return this.session;
  }

  /** Refuses a call that is not the next of the open session. It is counted only if `check` passes it too. */
  accept<T>(name: CallName, { session, count }: { session: string; count: number }, check?: () => T): T | undefined {
    if (!this.isTaken) throw new Refusal('restarted', 'the coordinator has been started again since this session');
    if (session !== this.session)
      throw new Refusal(
        'session',
        'the coordinator no longer knows this session: another process has joined with this key',
      );
    if (count <= (this.counts.get(name) ?? 0)) throw replayed();
    const checked = check?.();
    this.counts.set(name, count);
    this.hear();
    return checked;
  }

  hear(): void {
    this.heardMs = performance.now();
  }
}

const replayed = () => new Refusal('replayed', 'this message, or a later one, has been received before');
