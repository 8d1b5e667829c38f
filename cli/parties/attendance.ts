import type { Batch } from '../../shared/protocol/batch.ts';
import type { News, Stage } from '../../shared/protocol/calls.ts';
import { outgoing } from '../../shared/protocol/door.ts';
import { MemoryStore } from '../../shared/protocol/memory-store.ts';
import { Mirror } from '../../shared/protocol/mirror.ts';
import type { Orders } from '../../shared/protocol/orders.ts';
import { enrolment } from '../../shared/region/iterate.ts';
import type { Pool } from '../runtime/pool.ts';
import { nowMs } from '../runtime/protocol.ts';
import { type Checkpoint, type PrivateItem, withSalt } from './checkpoint.ts';
import type { Entry } from './entry.ts';
import type { Session } from './session.ts';

export type Ending = (Extract<Stage, { kind: 'decided' }> & { mirror: Mirror }) | Extract<Stage, { kind: 'abandoned' }>;

export interface Attendee {
  entry: Entry;
  /** Of its digest. It is kept with the case, for a restart. */
  salt: string;
  session: Session;
  /** Solves on another thread, so that a long solve holds up no poll. */
  pool: Pool;
  checkpoint?: Checkpoint;
  /** What the checkpoint held when the party joined. */
  kept: readonly PrivateItem[];
  onNews(news: News): void;
}

/** Takes part in whatever run the coordinator announces, until it decides or gives up. */
export function attend(attendee: Attendee): Promise<Ending> {
  return new Promise((resolve, reject) => void new Attendance(attendee, resolve, reject).poll());
}

class Attendance {
  private mirror?: Mirror;
  private isOver = false;
  /** The coordinator's clock less this one. Each answer gives a lower bound, so the party never runs ahead. */
  private clockOffsetMs = -Infinity;

  constructor(
    private readonly attendee: Attendee,
    private readonly resolve: (ending: Ending) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  async poll(): Promise<void> {
    const { entry, session } = this.attendee;
    while (!this.isOver)
      await this.guarded(async () => this.hear(await session.poll(entry.invited?.runId, this.mirror?.known)));
  }

  private async guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.end(() => this.reject(error));
    }
  }

  private end(settle: () => void): void {
    this.isOver = true;
    this.attendee.pool.release();
    settle();
  }

  private async hear(news: News | undefined): Promise<void> {
    if (!news || this.isOver) return;
    const { entry, salt, pool, onNews } = this.attendee;
    const region = entry.member.party;
    const { stage, changes, wake } = news;
    this.clockOffsetMs = Math.max(this.clockOffsetMs, news.clockMs - nowMs());
    onNews(news);
    if (stage.kind === 'gathering') return;
    if (stage.kind === 'abandoned') return this.end(() => this.resolve(stage));

    const { runId } = stage;
    const isNew = runId !== this.mirror?.runId;
    const mirror = this.mirror && !isNew ? this.mirror : this.enter(runId);
    mirror.apply(changes);
    if (stage.kind === 'decided') return this.end(() => this.resolve({ ...stage, mirror }));
    if (changes.some(({ name, value }) => name === 'orders' && (value as Orders).interrupted)) pool.interrupt();
    if (isNew) {
      const batch = withSalt(enrolment(runId, region, entry.party, entry.warm), salt);
      await mirror.write(batch);
      await pool.send([batch.next]);
    }
    if (wake) await pool.send([{ runId, region, sequence: wake.sequence }]);
  }

  private enter(runId: string): Mirror {
    const { entry, pool, checkpoint } = this.attendee;
    const kept = this.attendee.kept.filter((item) => item.runId === runId);
    if (kept.length === 0) checkpoint?.remove();
    const region = entry.member.party;
    const own = new MemoryStore(
      kept.map(({ name, ...item }) => ({ ...item, key: { runId, shelf: 'private', name, region } })),
    );
    const mirror: Mirror = new Mirror(runId, own, (batch) => this.guarded(() => this.publish(mirror, batch)));
    pool.release();
    pool.serve({
      runId,
      store: mirror,
      clockOffsetMs: this.clockOffsetMs,
      write: (batch) => mirror.write(batch),
      onError: (error) => this.end(() => this.reject(error)),
    });
    this.mirror = mirror;
    return mirror;
  }

  private async publish(mirror: Mirror, batch: Batch): Promise<void> {
    if (this.isOver || mirror !== this.mirror) return;
    const { checkpoint, session } = this.attendee;
    checkpoint?.saveFrom(batch);
    const unsent = outgoing(batch);
    if (unsent.length > 0) await this.hear(await session.write(mirror.runId, mirror.known, unsent));
  }
}
