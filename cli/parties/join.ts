import { setTimeout as sleep } from 'node:timers/promises';
import { NoScheduleError } from '../../shared/errors.ts';
import type { Progress } from '../../shared/grid/solution.ts';
import type { Plan } from '../../shared/operations/plan-types.ts';
import { HEARTBEAT_MS, type News } from '../../shared/protocol/calls.ts';
import { newSalt } from '../../shared/settlement/digest.ts';
import { readSource, type Source } from '../files/read.ts';
import { LocalRuntime } from '../runtime/local.ts';
import { Pool } from '../runtime/pool.ts';
import { loadExtras, type StudySources } from '../study.ts';
import { attend } from './attendance.ts';
import { Checkpoint, checkStateFolder, saltIn } from './checkpoint.ts';
import { type Line, Restart } from './connection.ts';
import { type Entry, type Output, type OwnFiles, singleEntry } from './entry.ts';
import { PoolEntries } from './pool-entry.ts';
import { Session } from './session.ts';
import { settled } from './settling.ts';
import { Spectator } from './spectator.ts';

export type JoinEvent =
  | { kind: 'joined'; party: string }
  | { kind: 'waiting'; missing: string[] }
  /** For an hourly pool's next run. `cause` is why it has no part in the last. */
  | { kind: 'between runs'; cause?: string };

export interface Joining
  extends Pick<StudySources, 'profile' | 'units' | 'scenarios' | 'losses' | 'start' | 'hours' | 'outages'> {
  /** In an hourly pool: the party's last plan. */
  previous?: Plan;
  /** Where the private state is kept while the run lasts. Without it, a restart starts the run again. */
  stateFolder?: string;
  /** For a coordinator that has gone, and not only for its patience. */
  waitsForEver?: boolean;
  onEvent?(event: JoinEvent): void;
  onProgress?(progress: Progress): void;
  /** Gets the party's part as soon as it is decided, and before it is settled. */
  onSchedule?(output: Output): void;
  /** The coordinator is told that the party has its part only after this. */
  deliver?(output: Output): Promise<void>;
  /** Aborting leaves the run, as a killed process would. */
  signal?: AbortSignal;
}

/** Takes part, from the party's own file, in a single run, or in an hourly pool's runs until one becomes its plan. */
export async function joinRun(openLine: () => Promise<Line>, source: Source, joining: Joining): Promise<Output> {
  const { stateFolder, signal } = joining;
  if (stateFolder !== undefined) checkStateFolder(stateFolder);
  const files = { file: await readSource(source, 'case'), extras: await loadExtras(joining) };
  const line = await openLine();
  const ended = new AbortController();
  const end = () => {
    ended.abort(signal?.reason);
    line.close();
  };
  signal?.throwIfAborted();
  signal?.addEventListener('abort', end);
  const joiner = new Joiner({ ...files, outages: joining.outages ?? [] }, joining);
  try {
    for (let cause: string | undefined; ; ) {
      const [session, pool] = [new Session(line, ended.signal, joining.waitsForEver), new Pool(1)];
      try {
        return await joiner.takePart(session, pool, cause);
      } catch (error) {
        if (!(error instanceof Restart)) throw error;
        cause = error.message;
      } finally {
        await pool.close();
      }
    }
  } finally {
    signal?.removeEventListener('abort', end);
    end();
  }
}

class Joiner {
  private readonly entries: PoolEntries;

  constructor(
    private readonly files: OwnFiles,
    private readonly joining: Joining,
  ) {
    const hasStateOf = (entry: Entry) => this.checkpointOf(entry)?.load()[0]?.runId === entry.invited?.runId;
    this.entries = new PoolEntries(files, joining.previous, hasStateOf);
  }

  async takePart(session: Session, pool: Pool, cause?: string): Promise<Output> {
    const { joining } = this;
    const { entry, seams } = await this.enter(session, cause);
    const names = entry.member.seams.partition.map(({ name }) => name);
    const checkpoint = this.checkpointOf(entry);
    const kept = checkpoint?.load() ?? [];
    const version = Math.max(...kept.map((item) => item.version));
    const salt = saltIn(kept) ?? newSalt();
    const digest = entry.digest(salt);
    await session.join(seams, { ...entry.invited, digest, kept: kept[0] && { runId: kept[0].runId, version } });
    joining.onEvent?.({ kind: 'joined', party: names[entry.member.party] });

    const spectator = new Spectator(names);
    const onNews = this.reporter(spectator, names);
    const ending = await attend({ entry, salt, session, pool, checkpoint, kept, onNews });
    const leave = async () => {
      await session.receipt();
      checkpoint?.remove();
    };
    try {
      if (ending.kind === 'abandoned') throw new NoScheduleError(`The coordinator gave up. ${ending.reason}`, 'failed');
      const decided = await entry.part(ending.mirror, ending, spectator);
      joining.onSchedule?.(decided);
      const runtime = new LocalRuntime({ pool });
      const output = await settled(decided, { entry, runId: ending.runId, salt, session, runtime });
      await joining.deliver?.(output);
      await leave();
      return output;
    } catch (error) {
      if (error instanceof NoScheduleError) await leave();
      throw error;
    }
  }

  /** Waits, in an hourly pool, until there is a run for it. */
  private async enter(session: Session, cause?: string): Promise<{ entry: Entry; seams: string }> {
    for (let asked = 0; ; asked++) {
      const welcome = await session.hello();
      const { run, seams } = welcome;
      const entry = await ('settings' in run
        ? singleEntry(welcome, run.settings, this.files)
        : this.entries.next(welcome, run));
      if (entry) return { entry, seams };
      if (asked === 0) this.joining.onEvent?.({ kind: 'between runs', cause });
      await sleep(HEARTBEAT_MS);
    }
  }

  private checkpointOf({ party }: Entry): Checkpoint | undefined {
    const { stateFolder } = this.joining;
    return stateFolder === undefined ? undefined : new Checkpoint(stateFolder, party);
  }

  private reporter(spectator: Spectator, names: readonly string[]): (news: News) => void {
    const { onEvent, onProgress } = this.joining;
    let missing = '';
    return (news) => {
      const progress = spectator.follow(news);
      if (progress) onProgress?.(progress);
      if (news.stage.kind !== 'gathering' || news.stage.missing.join() === missing) return;
      missing = news.stage.missing.join();
      if (missing) onEvent?.({ kind: 'waiting', missing: news.stage.missing.map((other) => names[other]) });
    };
  }
}
