import { InputError, NoScheduleError } from '../../shared/errors.ts';
import type { CaseExtras, InputFile } from '../../shared/formats/input-file.ts';
import { parseJson } from '../../shared/formats/json-read.ts';
import { within } from '../../shared/formats/messages.ts';
import { readSettings } from '../../shared/formats/settings.ts';
import { partyOf } from '../../shared/grid/public-grid.ts';
import type { Progress } from '../../shared/grid/solution.ts';
import { amendParty } from '../../shared/parties/amend-party.ts';
import { readPartyFile } from '../../shared/parties/party-file.ts';
import { type PartyOutput, partyOutput } from '../../shared/parties/party-output.ts';
import { amendSeams, parseSeams } from '../../shared/parties/seams-file.ts';
import { digestOf, newSalt } from '../../shared/settlement/digest.ts';
import { readSource, type Source } from '../files/read.ts';
import { LocalRuntime } from '../runtime/local.ts';
import { Pool } from '../runtime/pool.ts';
import { loadExtras, type StudySources } from '../study.ts';
import { attend } from './attendance.ts';
import { Checkpoint, checkStateFolder, saltIn } from './checkpoint.ts';
import { Connection, coordinatorUrl, Restart } from './connection.ts';
import { readKey } from './keys.ts';
import { Session } from './session.ts';
import { settled } from './settling.ts';
import { Spectator } from './spectator.ts';
import { transcribeTo } from './transcript.ts';

export type JoinEvent = { kind: 'joined'; party: string } | { kind: 'waiting'; missing: string[] };

export interface Joining extends Pick<StudySources, 'profile' | 'units' | 'outages'> {
  key: Source;
  ca?: Source;
  transcript?: string;
  /** Where the private state is kept while the run lasts. Without it, a restart starts the run again. */
  stateFolder?: string;
  /** For a coordinator that has gone, and not only for its patience. */
  waitsForEver?: boolean;
  onEvent?(event: JoinEvent): void;
  onProgress?(progress: Progress): void;
  /** Gets the party's part as soon as it is decided, and before it is settled. */
  onSchedule?(output: PartyOutput): void;
  /** The coordinator is told that the party has its part only after this. */
  deliver?(output: PartyOutput): Promise<void>;
  /** Aborting leaves the run, as a killed process would. */
  signal?: AbortSignal;
}

/** Takes part in one run, from the party's own file. If the coordinator is started again, so is the run. */
export async function joinRun(url: string, source: Source, joining: Joining): Promise<PartyOutput> {
  const { key, ca, transcript, stateFolder, signal } = joining;
  const address = coordinatorUrl(url);
  if (stateFolder !== undefined) checkStateFolder(stateFolder);
  const credentials = {
    key: await readKey(key),
    ca: ca === undefined ? undefined : (await readSource(ca, 'ca')).bytes,
  };
  const [file, extras] = [await readSource(source, 'case'), await loadExtras(joining)];
  const connection = new Connection(
    address,
    credentials,
    transcript === undefined ? undefined : transcribeTo(transcript),
  );
  const ended = new AbortController();
  const end = () => {
    ended.abort(signal?.reason);
    connection.close();
  };
  signal?.throwIfAborted();
  signal?.addEventListener('abort', end);
  try {
    for (;;) {
      const pool = new Pool(1);
      try {
        return await takePart(new Session(connection, ended.signal, joining.waitsForEver), pool, file, extras, joining);
      } catch (error) {
        if (!(error instanceof Restart)) throw error;
      } finally {
        await pool.close();
      }
    }
  } finally {
    signal?.removeEventListener('abort', end);
    end();
  }
}

async function takePart(session: Session, pool: Pool, file: InputFile, extras: CaseExtras, joining: Joining) {
  const { stateFolder, onEvent, onProgress } = joining;
  const welcome = await session.hello();
  const { seams, settings } = within("the coordinator's terms", () => ({
    seams: parseSeams(parseJson(welcome.seams)),
    settings: readSettings(parseJson(welcome.settings)),
  }));
  const region = welcome.party;
  const names = seams.partition.map(({ name }) => name);
  if (!(region in names)) throw new InputError("the coordinator's terms: this key's party is not in its seams");
  const asRead = await readPartyFile(file, extras, seams, region);
  const { own, amendments } = amendParty(seams, asRead, joining.outages ?? [], settings);
  const party = partyOf(amendSeams(seams, settings), region, own);

  const checkpoint = stateFolder === undefined ? undefined : new Checkpoint(stateFolder, party);
  const kept = checkpoint?.load() ?? [];
  const version = Math.max(...kept.map((item) => item.version));
  const salt = saltIn(kept) ?? newSalt();
  const digest = digestOf(salt, file, extras, amendments.outages);
  await session.join(welcome.seams, digest, kept[0] && { runId: kept[0].runId, version });
  onEvent?.({ kind: 'joined', party: names[region] });

  const spectator = new Spectator(names);
  let missing = '';
  const ending = await attend({
    region,
    party,
    salt,
    session,
    pool,
    checkpoint,
    kept,
    onNews(news) {
      const progress = spectator.follow(news);
      if (progress) onProgress?.(progress);
      if (news.stage.kind !== 'gathering' || news.stage.missing.join() === missing) return;
      missing = news.stage.missing.join();
      if (missing) onEvent?.({ kind: 'waiting', missing: news.stage.missing.map((other) => names[other]) });
    },
  });

  const leave = async () => {
    await session.receipt();
    checkpoint?.remove();
  };
  try {
    if (ending.kind === 'abandoned') throw new NoScheduleError(`The coordinator gave up. ${ending.reason}`, 'failed');
    const member = { seams, party: region, own, settings, amendments };
    const decided = await partyOutput(ending.mirror, member, spectator);
    joining.onSchedule?.(decided);
    const output = await settled(decided, { member, salt, session, runtime: new LocalRuntime({ pool }) });
    await joining.deliver?.(output);
    await leave();
    return output;
  } catch (error) {
    if (error instanceof NoScheduleError) await leave();
    throw error;
  }
}
