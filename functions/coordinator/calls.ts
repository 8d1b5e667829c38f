/** An hourly pool's answers to the protocol's calls, for a party that cannot reach the board. A conflict says to wait for the next run. */
import type * as z from 'zod';
import { ports } from '#platform/ports.ts';
import { coordinatorStore } from '../../shared/coordinator/ledger.ts';
import { InputError } from '../../shared/errors.ts';
import { formatJson } from '../../shared/formats/json-write.ts';
import { quote } from '../../shared/formats/messages.ts';
import { formatTime } from '../../shared/operations/time.ts';
import { seamsDocument } from '../../shared/parties/seams-file.ts';
import { POOL_GRID, runIdOf } from '../../shared/pool/seats.ts';
import {
  CALLS,
  type CallName,
  type News,
  NO_SESSION,
  type Replies,
  type RequestOf,
  type Stage,
} from '../../shared/protocol/calls.ts';
import { changesFor } from '../../shared/protocol/changes.ts';
import { admit, type Writes } from '../../shared/protocol/door.ts';
import { PROTOCOL_VERSION } from '../../shared/protocol/items.ts';
import { fromWire, toWire, WireError } from '../../shared/protocol/wire.ts';
import { ConflictError } from '../catalog/errors.ts';
import { getGrid } from '../catalog/grids.ts';
import { getRun, runs, workIdOf } from '../catalog/runs.ts';
import { replanUnderWay } from '../runs/freshness.ts';
import { noteUnchanged } from './keeping.ts';
import { loadPoolInput, loadSeams, store } from './pool.ts';
import { noteDigest, takeClaim } from './settling.ts';
import { runWithFate } from './status.ts';
import { noteVersion } from './versions.ts';

export async function answer<Name extends CallName>(party: string, call: Name, bytes: Uint8Array): Promise<Uint8Array> {
  try {
    return toWire(await REPLIES[call](party, fromWire(bytes, CALLS[call].request as z.ZodType) as RequestOf<Name>));
  } catch (error) {
    throw error instanceof WireError ? new InputError(error.message) : error;
  }
}

const REPLIES: Replies<string> = {
  async hello(party) {
    const [record] = await Promise.all([getGrid(POOL_GRID), noteVersion(party, PROTOCOL_VERSION)]);
    const [seams, plan, open] = await Promise.all([
      loadSeams(record),
      invitationFor(party, record.planRunId),
      replanUnderWay(record).then((runId) => invitationFor(party, runId)),
    ]);
    const index = seams.partition.findIndex(({ name }) => name === party);
    if (index < 0) throw new InputError(`the pool's seams have no party ${quote(party)}`);
    const run = { start: formatTime(record.startMs), plan, open };
    return { party: index, seams: formatJson(seamsDocument(seams)), run, patienceMs: 0, ticket: NO_SESSION };
  },

  async join(party, { runId: workId = '', digest, kept, unchangedSince }) {
    const { work, region } = await attempt(party, workId);
    const [published] = await work.find([['publication', region]]);
    if (published && kept?.runId !== workId) throw new ConflictError('another process has taken this seat in the run');
    const run = await getRun(runIdOf(workId));
    await noteDigest(run.runId, party, { workId, digest });
    if (unchangedSince !== undefined) await noteUnchanged(run, party, { workId, planRunId: unchangedSince });
    return { session: NO_SESSION };
  },

  poll: (party, request) => news(party, request, []),
  write: (party, request) => news(party, request, request.writes),
  settle: async (party, { runId, claim }) => ({ award: claim && (await takeClaim(runIdOf(runId), party, claim)) }),
  receipt: () => ({}),
};

/** Undefined while the run is not open yet, or if it goes on without this party. */
async function invitationFor(party: string, runId: string | undefined) {
  const run = runId === undefined ? undefined : await runs.get(runId);
  const invitation = run?.inputKey === undefined ? undefined : (await loadPoolInput(run)).invitation;
  if (!invitation || invitation.held.includes(party)) return undefined;
  if (run?.status !== 'running') return invitation;
  const [ledger] = await coordinatorStore(invitation.workId, { store }).find([['ledger']]);
  return ledger && invitation;
}

async function attempt(party: string, workId: string) {
  const work = coordinatorStore(workId, { store, cache: ports.cache });
  const [ledger] = await work.find([['ledger']]);
  if (!ledger) throw new ConflictError('the run is not open');
  const terms = await work.terms();
  const region = terms.seams.parties.indexOf(party);
  if (region < 0) throw new ConflictError(`the run goes on without party ${quote(party)}`);
  return { work, terms, region, owed: ledger.owed[region] };
}

async function stageOf(party: string, workId: string): Promise<Stage> {
  const { run, adopted } = await runWithFate(runIdOf(workId));
  const { status, message, held, endedMs, keeps } = run;
  if (held?.includes(party)) throw new ConflictError(`the run goes on without party ${quote(party)}`);
  if (workIdOf(run) !== workId || (status === 'superseded' && !adopted))
    throw new ConflictError('a later run has taken its place');
  if (adopted) return { kind: 'decided', runId: workId, endedMs, keeps };
  if (status === 'running') return { kind: 'running', runId: workId };
  return { kind: 'abandoned', reason: `The pool's run ${message ? `has no plan. ${message}` : `was ${status}.`}` };
}

async function news(party: string, { runId = '', known }: RequestOf<'poll'>, writes: Writes): Promise<News> {
  const clockMs = Date.now();
  const [{ terms, region, owed }, stage] = await Promise.all([attempt(party, runId), stageOf(party, runId)]);
  for (const { key, version, value } of admit(writes, runId, region, terms)) await store.put(key, version, value);
  return {
    cursor: clockMs,
    clockMs,
    stage,
    changes: await changesFor(region, runId, known, { store, cache: ports.cache }),
    wake: owed ? { cursor: Math.floor(owed.sentMs), sequence: owed.sequence } : undefined,
  };
}
